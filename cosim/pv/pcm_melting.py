"""A phase-change material's melting curve: linear over a range, or from measured enthalpy."""

from dataclasses import dataclass, replace
from functools import lru_cache
from pathlib import Path

import numpy as np

from cosim.catalog import Pcm
from cosim.diagnostics import Note
from cosim.diagnostics.codes.pv import PvCode
from cosim.errors import InputError
from cosim.io.enthalpy_file import Points, read_enthalpy
from cosim.physics.enthalpy_curve import MAX_POINTS
from cosim.physics.sky import FloatOrArray

# The plausible specific heats. If a curve's end is steeper than water's specific heat, the PCM is
# still melting there. If it is flatter than any salt's or wax's, the sensible heat was subtracted.
SPECIFIC_HEAT_RANGE = (0.5, 4.2)  # kJ/(kg K)
END_SHARE = 0.1  # of a curve's temperature range, over which each end's slope is taken
NOISE_K, NOISE_SHARE = 0.25, 0.01  # the scatter allowed in temperature and in enthalpy
MAX_MISFIT = 0.03  # the allowed error of the fitted curve, as a share of the latent heat


@dataclass(frozen=True, eq=False)
class MeltingCurve:
    """A PCM's liquid fraction against its temperature.

    The PCM is a mixture of solid and liquid, each with its own specific heat, as in Barz et al.
    (2022). The arrays are read-only, since cached curves are shared.
    """

    temp: np.ndarray
    """Increasing temperatures [°C]."""
    melt: np.ndarray
    """The liquid fraction at each of them, from 0 to 1."""
    solid_kj_kgk: float
    liquid_kj_kgk: float
    latent_at_0c_kj_kg: float
    notes: tuple[Note, ...] = ()

    def __post_init__(self) -> None:
        self.temp.flags.writeable = self.melt.flags.writeable = False

    def enthalpy_kj_kg(self, temp: FloatOrArray, melt: FloatOrArray) -> FloatOrArray:
        """Return the enthalpy at `temp` [°C] and a liquid fraction, above the solid at 0 °C."""
        return self.solid_kj_kgk * temp + melt * self.latent_kj_kg(temp)

    def latent_kj_kg(self, temp: FloatOrArray) -> FloatOrArray:
        """Return the latent heat of melting at a temperature [°C]."""
        return self.latent_at_0c_kj_kg + (self.liquid_kj_kgk - self.solid_kj_kgk) * temp

    def temp_at(self, melt: float) -> float:
        """Return the temperature [°C] at which this fraction is liquid."""
        return float(np.interp(melt, self.melt, self.temp))

    @property
    def range_c(self) -> tuple[float, float]:
        """The nominal melting range [°C], which leaves out the long tails of a measured curve.

        It is that of a linear curve that is 10 % and 90 % liquid at the same temperatures.
        """
        low, high = self.temp_at(0.1), self.temp_at(0.9)
        return low - (high - low) / 8, high + (high - low) / 8


def melting_curve(material: Pcm) -> MeltingCurve:
    """Return the material's melting curve. This reads its enthalpy file, if it has one."""
    specific_heat = material.specific_heat_kj_kgk
    if material.enthalpy_file is not None:
        path = Path(material.enthalpy_file)
        points, file_note = read_enthalpy(path)
        try:
            curve = fit_melting_curve(points, specific_heat)
        except InputError as error:
            raise InputError(f"{path}: {error} ({file_note})") from None
        return replace(curve, notes=(file_note, *curve.notes))
    if material.enthalpy_points is not None:
        try:
            return fit_melting_curve(material.enthalpy_points, specific_heat)
        except InputError as error:
            raise InputError(f"pcm.enthalpy_points: {error}") from None
    middle, width = material.melting_point_c, material.melting_range_k
    assert middle is not None and width and material.latent_heat_kj_kg
    temp, melt = middle + width * np.array([-0.5, 0.5]), np.array([0.0, 1.0])
    return MeltingCurve(temp, melt, specific_heat, specific_heat, material.latent_heat_kj_kg)


@lru_cache(maxsize=8)
def fit_melting_curve(points: Points, specific_heat_kj_kgk: float) -> MeltingCurve:
    """Fit a melting curve to pairs of temperature [°C] and enthalpy [kJ/kg].

    `specific_heat_kj_kgk` is used beyond an end at which the PCM is still melting.
    """
    temp, enthalpy = _sort_points(points)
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
    kept = _simplify(temp, melt)
    curve = MeltingCurve(temp[kept], melt[kept], solid, liquid, latent_at_0c)
    middle = curve.temp_at(0.5)
    if not -20 <= middle <= 100:
        raise InputError(
            f"the curve melts at {middle:.0f} °C, outside -20 to 100. Check the temperature's unit."
        )
    misfit = np.abs(np.interp(temp, curve.temp, curve.melt) - above_solid / latent)
    if misfit.max() > MAX_MISFIT:
        raise InputError(
            f"near {temp[misfit.argmax()]:.1f} °C the curve is flatter than a mixture of its solid "
            "and its liquid can be. Extend it until the PCM is fully solid and fully liquid."
        )
    return replace(curve, notes=_curve_notes(curve, cold_is_cut, hot_is_cut))


def _sort_points(points: Points) -> tuple[np.ndarray, np.ndarray]:
    """The temperatures and enthalpies in increasing order, which removes measurement noise."""
    if len({temp for temp, _ in points}) < 2:
        raise InputError("an enthalpy curve needs at least two temperatures.")
    raw_temp, raw_enthalpy = np.array(points).T
    temp, enthalpy = np.sort(raw_temp), np.sort(raw_enthalpy)
    noise = NOISE_SHARE * np.ptp(enthalpy)
    below = np.searchsorted(temp, raw_temp - NOISE_K, "left")
    above = np.searchsorted(temp, raw_temp + NOISE_K, "right") - 1
    off = (raw_enthalpy < enthalpy[below] - noise) | (raw_enthalpy > enthalpy[above] + noise)
    if off.any():
        raise InputError(
            "the enthalpy must rise with the temperature, and it doesn't around "
            f"{np.median(raw_temp[off]):g} °C. Give one heating run, as the heat taken up since "
            "its start: not heat capacities, nor the heat of each interval."
        )
    # The solver needs some rise in temperature, even where a pure substance has none.
    ramp = np.linspace(0, 0.01, len(temp))
    return np.maximum.accumulate(temp - ramp) + ramp, enthalpy


def _specific_heat(kelvin: np.ndarray, kj_kg: np.ndarray, default: float) -> tuple[float, bool]:
    """One phase's specific heat [kJ/(kg K)], and whether the curve is cut off in mid-melt there.

    `kelvin` and `kj_kg` are each point's distance from that phase's end of the curve. The specific
    heat is the lowest slope from that end, since any phase change on the way only adds heat.
    """
    first = max(
        np.searchsorted(kelvin, END_SHARE * kelvin[-1], "right") - 1,
        np.searchsorted(kelvin, min(2 * NOISE_K, kelvin[-1])),
    )
    slopes = kj_kg[first:] / kelvin[first:]
    if slopes.min() < SPECIFIC_HEAT_RANGE[0]:
        raise InputError(
            f"the curve ends with a specific heat of {slopes.min():.2g} kJ/(kg K), less than any "
            "PCM's. Check the enthalpy's unit, and that it includes the sensible heat."
        )
    is_cut = slopes[0] > SPECIFIC_HEAT_RANGE[1]
    return min(slopes.min(), default) if is_cut else slopes.min(), is_cut


def _simplify(temp: np.ndarray, melt: np.ndarray) -> list[int]:
    """The indices of the fewest points that give the liquid fraction to 0.1 %, up to MAX_POINTS."""
    kept = [int(np.flatnonzero(melt == 0)[-1]), int(np.flatnonzero(melt == 1)[0])]
    while len(kept) < MAX_POINTS:
        errors = np.abs(np.interp(temp, temp[kept], melt[kept]) - melt)
        if errors.max() < 0.001:
            break
        kept = sorted([*kept, int(errors.argmax())])
    return kept


def _curve_notes(curve: MeltingCurve, cold_is_cut: bool, hot_is_cut: bool) -> tuple[Note, ...]:
    start_c, end_c = curve.range_c
    latent = curve.latent_kj_kg(curve.temp_at(0.5))
    notes = [
        Note(PvCode.PCM_MELTING_FROM_CURVE, start_c=start_c, end_c=end_c, latent_heat_kj_kg=latent)
    ]
    if cold_is_cut:
        notes.append(Note(PvCode.ENTHALPY_CURVE_TRUNCATED, is_hot_end=False))
    if hot_is_cut:
        notes.append(Note(PvCode.ENTHALPY_CURVE_TRUNCATED, is_hot_end=True))
    return tuple(notes)
