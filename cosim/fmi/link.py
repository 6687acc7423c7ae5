"""Run one of our own buildings through its FMU."""

import tempfile
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from cosim.building.interface import PackedModel
from cosim.fmi.export import building_fmu
from cosim.fmi.runtimes import RUNTIMES, Experiment, FmpyInstance
from cosim.native.library import own_target
from cosim.native.run import calls_of
from cosim.physics.constants import DAY_S
from cosim.physics.symbols import pin_python


class LinkedBuilding:
    """The building of `model`, exported and then stepped like any other FMU."""

    def __init__(self, model: PackedModel, folder: Path, runtime: str) -> None:
        timeline = model.timeline
        start_s = -timeline.lead_in_days * DAY_S
        experiment = Experiment(
            inputs=[variable.name for variable in model.inputs],
            outputs=[variable.name for variable in model.outputs],
            start_s=start_s,
            stop_s=start_s + len(timeline.days) * DAY_S,
            step_s=timeline.step_s,
            parameters={"work_dir": str(folder)},
        )
        self._input_count = len(model.inputs)
        # PyFMI refuses an FMU that needs a tool, and here the engine is known to be at hand.
        fmu = replace(building_fmu(model), needs_tool=False)
        for name, content in fmu.files.items():  # for the results folder
            (folder / name).write_bytes(content)
        with tempfile.TemporaryDirectory(prefix="cosim-") as scratch:
            path = Path(scratch) / "building.fmu"
            fmu.write(path, targets=[own_target()], pack=False)
            pin_python()  # the engine brings a Python of its own
            self._instance = instance = RUNTIMES[runtime](path, experiment)
        if isinstance(instance, FmpyInstance):
            self.calls, self.failure = calls_of(*instance.handles(), model.image), instance.failure

    def step(self, roof_heat_flux: float, roof_shade: float = 0.0, *each: float) -> Sequence[float]:
        return self._instance.step((roof_heat_flux, roof_shade, *each)[: self._input_count])

    def close(self) -> None:
        self._instance.close()
