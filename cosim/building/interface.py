"""What every building looks like to the master."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import NamedTuple, Protocol

import numpy as np

from cosim.native.image import FILE, Image, Port
from cosim.native.run import NativeRun
from cosim.physics.constants import DAY_S
from cosim.scene.roof import RoofPlane
from cosim.weather.timeline import Timeline


class Variable(NamedTuple):
    name: str
    unit: str
    description: str


FLUX = Variable("roof_heat_flux", "W/m2", "Heat added to the roof's outside face during the step")
SHADE = Variable("roof_shade", "1", "Share of the roof's sun that is kept off, besides that flux")

OUTPUTS = (
    Variable("temp_roof", "degC", "Mean temperature of the roof's outside face at the step's end"),
    Variable("roof_convection", "W/m2", "Heat that the roof gains from the outdoor air"),
    Variable("heating", "W", "Sensible heat given to the zones, as a mean over the step"),
    Variable("cooling", "W", "Sensible heat taken from the zones, as a mean over the step"),
    Variable("p_hvac", "W", "Electricity for heating, cooling and ventilation; 0 with ideal loads"),
)
"""Every building's outputs start with these."""
SUN = Variable("roof_sun", "W/m2", "Sunlight that would fall on the roof with no array")
ROOM = (
    Variable("temp_operative", "degC", "Operative temperature of the top zone"),
    Variable("occupied", "1", "1 while the top zone has people in it, else 0"),
)
METERS = (
    Variable("p_hvac_fuel", "W", "Fuel for heating, cooling and ventilation"),
    Variable("district_heating", "W", "Heat for the same, from ideal loads or a network"),
    Variable("district_cooling", "W", "Cooling for the same, from ideal loads or a network"),
    Variable("p_building", "W", "The whole building's electricity, less what it generates itself"),
    Variable("p_building_fuel", "W", "The whole building's fuel"),
)
FUELS = {
    name: Variable(f"p_{name}", "W", f"The whole building's {name.replace('_', ' ')}")
    for name in (
        "natural_gas", "propane", "fuel_oil", "diesel", "gasoline", "coal", "other_fuel_1",
        "other_fuel_2", "network_heating", "network_cooling",
    )
}  # fmt: skip
"""A user's model has an output for each of these that it may buy."""


def for_each_roof(names: Sequence[str], *variables: Variable) -> tuple[Variable, ...]:
    """Each variable for each of several roofs, numbered from 1. One roof has no need of them."""
    numbered = list(enumerate(names, 1)) if len(names) > 1 else []
    return tuple(
        Variable(f"{v.name}_{number}", v.unit, f"The same as {v.name}, for {name} alone")
        for v in variables
        for number, name in numbered
    )


class Building(Protocol):
    """A building that is running."""

    def step(self, roof_heat_flux: float, roof_shade: float = 0.0, *each: float) -> Sequence[float]:
        """Advance one step and return its model's `outputs`, with NaN for what it can't tell.

        `each` is for a model with several roofs: their own fluxes, then their own shades. These
        add to the first two.
        """

    def close(self) -> None:
        """End the run, at any step."""


class Model(ABC):
    """A building that is ready to run. Making it checks its inputs, and should be quick."""

    inputs: tuple[Variable, ...] = (FLUX,)
    """With `SHADE`, the building shades its own roof. Without it, shade is part of `FLUX`."""
    outputs: tuple[Variable, ...] = OUTPUTS
    roof_outputs: tuple[Variable, ...] = ()
    """With several roofs the outputs end with these: temperatures, convections and suns."""
    notes: tuple[str, ...] = ()

    def __init__(self, timeline: Timeline, roof: RoofPlane) -> None:
        self.timeline, self.roof = timeline, roof
        self.coated_m2 = roof.area_m2
        """The area of all the roofs, of which `roof` may be a part."""
        self.emittances = np.array([roof.emittance])
        """One for each roof that the array exchanges heat with. `roof` has their mean."""

    def try_out(  # noqa: B027
        self, others: Sequence["Model"] = (), timeout_s: float | None = None
    ) -> None:
        """Make the checks that are too slow for every case, before anything is simulated.

        They cover `others` too: the same building in other cases of a study.
        """

    @abstractmethod
    def start(self, folder: Path) -> Building:
        """Start a run. The engine's input and messages go into `folder`."""


class PackedModel(Model):
    """A model that the library runs, and that so can be packed into an FMU."""

    outputs: tuple[Variable, ...] = (*OUTPUTS, SUN, *ROOM)

    @abstractmethod
    def _image(self, first_s: float) -> Image:
        """Its run begins at `first_s`, with the lead-in.

        Its state must have a field `facts` of two numbers, for `time_zero` and `lead_in`.
        """

    @cached_property
    def image(self) -> Image:
        timeline = self.timeline
        lead_in_s = float(timeline.lead_in_days * DAY_S)
        time_zero = float((int(timeline.day_of_year[timeline.lead_in_days]) - 1) * DAY_S)
        image = self._image(-lead_in_s)
        image.state["facts"] = time_zero, lead_in_s
        facts = [
            Port(name, "s", f"For information: {text}", "parameter", f"facts.{at}", (value, value))
            for at, (name, text, value) in enumerate([
                ("time_zero", "time 0, counted from 1 January", time_zero),
                ("lead_in", "how long before time 0 a run may start", lead_in_s),
            ])
        ]  # fmt: skip
        return replace(image, ports=[*image.ports, *facts])

    def files(self) -> dict[str, bytes]:
        """All that a run needs besides its image, by file name."""
        return {}

    def write(self, folder: Path) -> None:
        for name, content in self.files().items():
            (folder / name).write_bytes(content)

    def start(self, folder: Path) -> NativeRun:
        self.write(folder)
        (folder / FILE).write_bytes(self.image.to_bytes())
        return NativeRun(self.image, folder, folder)
