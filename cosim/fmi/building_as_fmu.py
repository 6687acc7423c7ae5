"""Export a building as an FMU and run that, for simulation.link = "fmi"."""

import tempfile
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from cosim.building.interface import NativeBuildingModel
from cosim.fmi.fmpy_and_pyfmi import RUNTIMES, FmpyInstance, FmuExperiment
from cosim.fmi.writer import building_fmu
from cosim.native.bindings import bind_fmi2_calls
from cosim.native.library import current_target
from cosim.physics.constants import DAY_S
from cosim.physics.windows_symbols import pin_python_symbols


class LinkedBuilding:
    """A running building that was exported as an FMU, and is stepped like any other FMU.

    Its input files and messages go into `folder`. Under FMPy it also has `calls`, with which
    compiled code can step it, and `failure`, which gives the error after such a call has failed.
    """

    def __init__(self, model: NativeBuildingModel, folder: Path, runtime: str) -> None:
        timeline = model.timeline
        start_s = -timeline.lead_in_days * DAY_S
        experiment = FmuExperiment(
            inputs=[variable.name for variable in model.inputs],
            outputs=[variable.name for variable in model.outputs],
            start_s=start_s,
            stop_s=start_s + len(timeline.days) * DAY_S,
            step_s=timeline.step_s,
            parameters={"work_dir": str(folder)},
        )
        self._input_count = len(model.inputs)
        # PyFMI refuses an FMU that needs an execution tool, and EnergyPlus is installed here.
        fmu = replace(building_fmu(model), needs_execution_tool=False)
        for name, content in fmu.resources.items():  # for the results folder
            (folder / name).write_bytes(content)
        with tempfile.TemporaryDirectory(prefix="cosim-") as scratch:
            path = Path(scratch) / "building.fmu"
            fmu.write(path, targets=[current_target()], compress=False)
            pin_python_symbols()  # EnergyPlus loads a Python library of its own.
            self._instance = instance = RUNTIMES[runtime](path, experiment)
        if isinstance(instance, FmpyInstance):
            self.calls = bind_fmi2_calls(*instance.handles(), model.image)
            self.failure = instance.last_error

    def step(
        self, roof_heat_flux: float, roof_shade: float = 0.0, *per_roof: float
    ) -> Sequence[float]:
        """Advance one time step with a heat flux [W/m²] and a shaded fraction [-] on the roof."""
        return self._instance.step((roof_heat_flux, roof_shade, *per_roof)[: self._input_count])

    def close(self) -> None:
        """End the run, at any step."""
        self._instance.close()
