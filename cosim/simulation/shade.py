"""What the scene takes from each roof, whatever the temperatures: sun, and its view of the sky.

For the built-in building that is part of the heat flux. A user's model has its own idea of a
roof's sun, so its engine is given a share, and takes that from the sun that it finds itself.
"""

import numpy as np

from cosim.building.interface import SHADE
from cosim.errors import EngineError
from cosim.notes import Caveat
from cosim.physics.constants import KELVIN, STEFAN_BOLTZMANN
from cosim.simulation.case import Case

SUN_TOLERANCE = 10.0  # W/m², between two models of one open sky
RISEN_ZENITH = 89.0  # °; in a leap year the two can differ on the step in which the sun rises
NOTED_SUN_SHARE = 0.1


class Shade:
    """One case's shade. Arrays have a row for each step, and a column for each of its roofs."""

    def __init__(self, case: Case) -> None:
        self._case, building, array = case, case.building, case.array
        geometry, timeline = array.layout.geometry, case.timeline
        self.by_share = SHADE in building.inputs
        roofs, nothing = array.light.roofs, np.zeros((timeline.steps, len(building.emittances)))
        self.areas = roofs.areas_m2 / roofs.areas_m2.sum()
        """Each roof's share of their area."""
        self.flux = nothing
        """The part of each roof's heat flux that is known beforehand [W/m²]."""
        self.shares = nothing
        """The share of each roof's sun that the engine is to take away."""
        self._sun = self._lost = nothing
        if not building.roof.responds or not (array.area_m2 or geometry.added or geometry.horizon):
            return
        self._sun, added, caught = array.light.on_roofs(timeline.engine_sky)
        self._lost = added + caught * (not case.scenario.published.roof_as_air)
        sky, to_added, to_modules = roofs.sky
        # What hides the sky is taken to be as warm as the air, as is the low sky in EnergyPlus.
        hidden = to_added * np.sqrt(roofs.open_sky) * building.roof.sees_sky
        warmer = (
            STEFAN_BOLTZMANN * (timeline.air["temp_air"] + KELVIN) ** 4 - timeline.air["infrared"]
        )
        self.flux = np.outer(warmer, building.emittances * hidden)
        if self.by_share:
            # The engine may find light at dawn where we have none yet. That comes from the sky.
            shares = np.tile((to_added + to_modules) / np.maximum(sky, 1e-9), (timeline.steps, 1))
            np.divide(self._lost, self._sun, out=shares, where=self._sun > 0)
            self.shares = shares.clip(0, 1)
        else:
            self.flux -= (1 - building.roof.solar_reflectance) * self._lost

    def taken_by_engine(self, sun: np.ndarray) -> np.ndarray:
        """What the shares took [W/m²], from the `sun` that the engine found on each roof."""
        return (1 - self._case.building.roof.solar_reflectance) * self.shares * sun

    def check(self, sun: np.ndarray) -> tuple[str, ...]:
        """Compare the shade with the sun that the engine found on each roof. Returns notes."""
        timeline = self._case.timeline
        excess = (self._lost[:, 0] > sun[:, 0] + SUN_TOLERANCE) & (
            timeline.engine_sky.zenith < RISEN_ZENITH
        )
        if not self.by_share and excess.any():
            k = int(excess.argmax())
            raise EngineError(
                f"The coupling failed its check on {timeline.times[k]:%m-%d %H:%M}: the array's "
                f"shade took {self._lost[k, 0]:.0f} W/m² of sun from a roof that had "
                f"{sun[k, 0]:.0f} W/m². The building has other sun than the array."
            )
        theirs, ours = (light.sum(axis=0) @ self.areas for light in (sun, self._sun))
        if not ours or abs(theirs - ours) <= NOTED_SUN_SHARE * ours + timeline.steps * 2:
            return ()
        return (
            Caveat(
                f"The building's model gives the array's roof {100 * theirs / ours:.0f} % of the "
                "sun that its surfaces let through. The modules' light goes by those surfaces, so "
                "it lacks any shade from schedules or files, and has all that the model leaves "
                "out. A roof under another storey, or a typed view factor to the ground, has this "
                "effect too."
            ),
        )
