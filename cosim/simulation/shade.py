"""The sun that the array keeps from its roof, which is never more than the roof would have had.

The array works its shade out for an open site. That is right for the built-in building, where it
is part of the heat flux. A user's roof may lie in other shade, so there the engine is given a
share, and takes that from the sun that it finds itself.
"""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from cosim.building.interface import SHADE, Building
from cosim.errors import EngineError
from cosim.physics.exchange import Field
from cosim.scene.light import open_roof_light
from cosim.simulation.case import Case

LEAST_SUN = 20.0  # W/m², below which the engine's sun and ours aren't compared
SUN_TOLERANCE = 10.0  # W/m², between two models of one open sky
RISEN_ZENITH = 89.0  # °; in a leap year the two can differ on the step in which the sun rises
NOTED_SUN_SHARE = 0.97


class Shade:
    """One case's shade. `between_rows` is the array's own input [W/m²], which may be changed."""

    def __init__(self, case: Case, field: Field, between_rows: np.ndarray) -> None:
        self._case, self.between_rows = case, between_rows
        self._cover = 0.0 if field.roof_as_air else float(field.cover)
        self._absorptance = float(field.roof_absorptance)
        self.in_flux = self._cover * self._absorptance
        """What the array's heat flux holds, negated, for each W/m² of `between_rows`."""

    @cached_property
    def open_sun(self) -> np.ndarray:
        """The sun on the roof at an open site [W/m²]."""
        return np.add(*open_roof_light(self._case.timeline.engine_sky, self._case.array.layout))

    @cached_property
    def shares(self) -> np.ndarray:
        """The share of the whole roof's sun that the array keeps off, at each step."""
        under_rows = np.full_like(self.open_sun, sum(self._case.array.layout.roof_view))
        np.divide(self.between_rows, self.open_sun, out=under_rows, where=self.open_sun > 0)
        return np.clip(self._cover * under_rows, 0, 1)

    def settle(self, roof_heat_flux: np.ndarray, sun: np.ndarray) -> tuple[str, ...]:
        """Check the shade against the `sun` that the engine found on the roof. Returns notes.

        Where the engine took a share, `roof_heat_flux` is put right to hold what it really took.
        """
        case = self._case
        taken = self.in_flux * self.between_rows
        if SHADE in case.building.inputs:
            really_taken = self._absorptance * self.shares * sun
            roof_heat_flux += taken - really_taken
            taken = really_taken
        excess = taken > self._absorptance * (sun + SUN_TOLERANCE)
        excess &= case.timeline.engine_sky.zenith < RISEN_ZENITH
        if excess.any():
            k = int(excess.argmax())
            raise EngineError(
                f"The coupling failed its check on {case.timeline.times[k]:%m-%d %H:%M}: the "
                f"array's shade took {taken[k]:.0f} W/m² of sun from a roof that absorbed "
                f"{self._absorptance * sun[k]:.0f} W/m². The building has other sun than the array."
            )
        if not case.array.area_m2 or sun.sum() >= NOTED_SUN_SHARE * self.open_sun.sum():
            return ()
        share_pct = 100 * sun.sum() / self.open_sun.sum()
        return (
            f"The building's model gives the array's roof only {share_pct:.0f} % of the sun of an "
            "open site. That shade is counted on the roof, but not on the modules: their yield, "
            "and the heat that they give the roof, are those of an open site and so too high.",
        )


class ShadedByShare:
    """A building that takes the shade as a share, behind the step of one that takes a flux."""

    def __init__(self, building: Building, shade: Shade, sun_output: int) -> None:
        self._building, self._shade, self._sun_output = building, shade, sun_output
        self._shares, self._step = shade.shares.tolist(), 0
        self._openness = 1.0  # the roof's sun over that of an open site, as last seen
        self.close = building.close

    def step(self, roof_heat_flux: float, roof_shade: float = 0.0) -> Sequence[float]:
        shade, k = self._shade, self._step
        without_shade = roof_heat_flux + shade.in_flux * float(shade.between_rows[k])
        row = self._building.step(without_shade, self._shares[k])
        if shade.open_sun[k] > LEAST_SUN:
            self._openness = row[self._sun_output] / shade.open_sun[k]
        self._step += 1
        # The array also estimates from its shade how much cooler the roof is beneath it.
        shade.between_rows[k + 1 : k + 2] *= self._openness
        return row
