"""The base class of the cooling measures."""

from collections.abc import Mapping

import numpy as np

from cosim.diagnostics import Note
from cosim.physics.bare_array import BareArray, StepInput, StepOutput
from cosim.pv.laminate import laminate_layers
from cosim.scenario import Scenario
from cosim.scene.irradiance import FaceIrradiance
from cosim.scene.roof_plane import RoofPlane
from cosim.simulation.summary import CaseSummary
from cosim.weather.timeline import Timeline

TimeSeries = Mapping[str, np.ndarray]
"""A case's results at each step of the reported period, by column name."""


class CoolingMeasure:
    """`count` modules without cooling. Each cooling measure overrides what it changes."""

    inputs: type[StepInput] = StepInput
    outputs: type[StepOutput] = StepOutput

    def __init__(self, scenario: Scenario, count: int) -> None:
        self.scenario, self.module, self._count = scenario, scenario.datasheet, count
        self.has_cells, self.unit_area_m2 = True, self.module.area_m2

    @property
    def area_m2(self) -> float:
        """The total area of the modules or collectors [m²]."""
        return self._count * self.unit_area_m2

    def make_record(self, tilt: float, roof: RoofPlane) -> BareArray:
        """Return the array's state record, with the module's layers and the measure's parameters.

        `tilt` is the modules' [°].
        """
        return BareArray(layers=laminate_layers(self.module))

    def fill_inputs(self, inputs: np.ndarray, timeline: Timeline, front: FaceIrradiance) -> None:
        """Fill in the measure's columns of each step's `inputs`, given the front irradiance."""

    def summarize(self, series: TimeSeries, timeline: Timeline) -> CaseSummary:
        """Return the measure's columns of the case's summary."""
        return CaseSummary()

    def notes(self, summary: CaseSummary) -> tuple[Note, ...]:
        """Return the measure's notes and warnings, given the case's summary."""
        return ()
