"""How a phase-change material melts: evenly over a range, or along a measured enthalpy curve."""

from dataclasses import dataclass, replace
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np

from cosim.catalog import Pcm
from cosim.errors import InputError
from cosim.notes import Caveat
from cosim.physics.melting import MAX_POINTS
from cosim.pv.enthalpy_file import Points, read_enthalpy

# An end of a curve that is steeper than water is still melting. A flatter one than any salt or wax
# has had its sensible heat taken out.
SPECIFIC_HEATS = (0.5, 4.2)  # kJ/(kg K)
END_SHARE = 0.1  # of a curve's temperatures, over which each end's slope is taken
NOISE_K, NOISE_SHARE = 0.25, 0.01  # by which a point may lie off a rising curve
MOST_MISFIT = 0.03  # of the latent heat


@dataclass(frozen=True, eq=False)
class Melting:
    """A mixture of solid and melt, each with its own specific heat, as in Barz et al. (2022)."""

    temp: np.ndarray
    """°C, rising."""
    melt: np.ndarray
    """The molten fraction there, from 0 to 1."""
    solid_kj_kgk: float
    liquid_kj_kgk: float
    latent_at_0c_kj_kg: float
    notes: tuple[str, ...] = ()

    def enthalpy_kj_kg(self, temp: Any, melt: Any) -> Any:
        """At a temperature [°C] and a molten fraction, counted from the solid at 0 °C."""
        return self.solid_kj_kgk * temp + melt * self.latent_kj_kg(temp)

    def latent_kj_kg(self, temp: Any) -> Any:
        return self.latent_at_0c_kj_kg + (self.liquid_kj_kgk - self.solid_kj_kgk) * temp

    def temp_at(self, melt: float) -> float:
        return float(np.interp(melt, self.melt, self.temp))

    @property
    def range_c(self) -> tuple[float, float]:
        """The even range that has the same middle 80 %. Real curves have long tails."""
        low, high = self.temp_at(0.1), self.temp_at(0.9)
        return low - (high - low) / 8, high + (high - low) / 8


def melting_of(material: Pcm) -> Melting:
    """The material's melting. This reads its enthalpy file, if it has one."""
    specific_heat = material.specific_heat_kj_kgk
    if material.enthalpy_file is not None:
        path = Path(material.enthalpy_file)
        points, how = read_enthalpy(path)
        try:
            found = from_points(points, specific_heat)
        except InputError as error:
            raise InputError(f"{path}: {error} ({how}.)") from None
        return replace(found, notes=(f"{how}. {found.notes[0]}", *found.notes[1:]))
    if material.enthalpy_points is not None:
        try:
            return from_points(material.enthalpy_points, specific_heat)
        except InputError as error:
            raise InputError(f"pcm.enthalpy_points: {error}") from None
    middle, width = material.melting_point_c, material.melting_range_k
    assert middle is not None and width and material.latent_heat_kj_kg
    temp, melt = middle + width * np.array([-0.5, 0.5]), np.array([0.0, 1.0])
    return Melting(temp, melt, specific_heat, specific_heat, material.latent_heat_kj_kg)


@lru_cache(maxsize=8)
def from_points(points: Points, specific_heat_kj_kgk: float) -> Melting:
    """From pairs of °C and kJ/kg. The specific heat serves for an end that doesn't show its own."""
    temp, enthalpy = _rising(points)
    solid, cold_is_cut = _specific_heat(
        temp - temp[0], enthalpy - enthalpy[0], specific_heat_kj_kgk
    )
    liquid, hot_is_cut = _specific_heat(
        temp[-1] - temp[::-1], enthalpy[-1] - enthalpy[::-1], specific_heat_kj_kgk
    )
    above_solid = enthalpy - enthalpy[0] - solid * (temp - temp[0])
    latent = above_solid[-1] + (liquid - solid) * (temp - temp[-1])
    latent_at_0c = latent[0] - (liquid - solid) * temp[0]
    if not (min(latent.min(), latent_at_0c) > 5 and latent.max() <= 1000):
        raise InputError(
            f"the curve has {latent.min():z.0f} kJ/kg of latent heat, where a PCM has 5 to 1000. "
            "Check the enthalpy's unit, and that the curve covers the melting."
        )
    melt = np.maximum.accumulate(np.clip(above_solid / latent, 0, 1)).round(9)
    kept = _telling_points(temp, melt)
    found = Melting(temp[kept], melt[kept], solid, liquid, latent_at_0c)
    if not -20 <= (middle := found.temp_at(0.5)) <= 100:
        raise InputError(
            f"the curve melts at {middle:.0f} °C, outside -20 to 100. Check the temperature's unit."
        )
    misfit = np.abs(np.interp(temp, found.temp, found.melt) - above_solid / latent)
    if misfit.max() > MOST_MISFIT:
        raise InputError(
            f"near {temp[misfit.argmax()]:.1f} °C the curve is flatter than a mixture of its solid "
            "and its melt can be. Extend it to where all is solid and all is molten."
        )
    return replace(found, notes=_notes(found, cold_is_cut, hot_is_cut))


def _rising(points: Points) -> tuple[np.ndarray, np.ndarray]:
    """The points in order, with a measurement's noise taken out."""
    if len({temp for temp, _ in points}) < 2:
        raise InputError("an enthalpy curve needs at least two temperatures.")
    given_temp, given = np.array(points).T
    temp, enthalpy = np.sort(given_temp), np.sort(given)
    noise = NOISE_SHARE * np.ptp(enthalpy)
    below = np.searchsorted(temp, given_temp - NOISE_K, "left")
    above = np.searchsorted(temp, given_temp + NOISE_K, "right") - 1
    off = (given < enthalpy[below] - noise) | (given > enthalpy[above] + noise)
    if off.any():
        raise InputError(
            "the enthalpy must rise with the temperature, and it doesn't around "
            f"{np.median(given_temp[off]):g} °C. Give one heating run, as the heat taken up since "
            "its start: not heat capacities, nor the heat of each interval."
        )
    # The solver needs some rise in temperature, even where a pure substance has none.
    ramp = np.linspace(0, 0.01, len(temp))
    return np.maximum.accumulate(temp - ramp) + ramp, enthalpy


def _specific_heat(kelvin: np.ndarray, kj_kg: np.ndarray, otherwise: float) -> tuple[float, bool]:
    """One phase's [kJ/(kg K)], from distances to its end of the curve; and if that end is melting.

    It is the least slope from that end, since any change of phase on the way only adds heat.
    """
    first = max(
        np.searchsorted(kelvin, END_SHARE * kelvin[-1], "right") - 1,
        np.searchsorted(kelvin, min(2 * NOISE_K, kelvin[-1])),
    )
    slopes = kj_kg[first:] / kelvin[first:]
    if slopes.min() < SPECIFIC_HEATS[0]:
        raise InputError(
            f"the curve ends with a specific heat of {slopes.min():.2g} kJ/(kg K), less than any "
            "PCM's. Check the enthalpy's unit, and that it includes the sensible heat."
        )
    is_cut = slopes[0] > SPECIFIC_HEATS[1]
    return min(slopes.min(), otherwise) if is_cut else slopes.min(), is_cut


def _telling_points(temp: np.ndarray, melt: np.ndarray) -> list[int]:
    """As few points as hold the molten fraction to 0.1 %, and no more than the kernel takes."""
    kept = [int(np.flatnonzero(melt == 0)[-1]), int(np.flatnonzero(melt == 1)[0])]
    while len(kept) < MAX_POINTS:
        errors = np.abs(np.interp(temp, temp[kept], melt[kept]) - melt)
        if errors.max() < 0.001:
            break
        kept = sorted([*kept, int(errors.argmax())])
    return kept


def _notes(found: Melting, cold_is_cut: bool, hot_is_cut: bool) -> tuple[str, ...]:
    start, end = found.range_c
    notes = [
        f"The PCM melts mostly from {start:.1f} to {end:.1f} °C, with "
        f"{found.latent_kj_kg(found.temp_at(0.5)):.0f} kJ/kg of latent heat. It freezes along the "
        "same curve, colder by pcm.hysteresis_k. Its other properties are those of pcm.material."
    ]
    for side, is_cut in (("cold", cold_is_cut), ("hot", hot_is_cut)):
        if is_cut:
            notes.append(
                Caveat(
                    f"The enthalpy curve is still steep at its {side} end, so latent heat may be "
                    "missing. Beyond it, pcm.specific_heat_kj_kgk holds."
                )
            )
    return tuple(notes)
