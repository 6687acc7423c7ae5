"""A user's own EnergyPlus model as the building."""

import subprocess
import tempfile
from pathlib import Path

import numpy as np

from cosim.building.energyplus import EnergyPlusModel
from cosim.building.idf.attach import Attached
from cosim.building.idf.editor import some
from cosim.building.interface import FLUX, FUELS, METERS, OUTPUTS, SHADE, SUN, for_each_roof
from cosim.building.plain import run_plain
from cosim.errors import EngineError, InputError
from cosim.notes import Caveat
from cosim.physics.office import RoofFinish
from cosim.weather.timeline import Timeline

TRIAL_TIMEOUT_S = 120
_tried: set[int] = set()


class OwnModel(EnergyPlusModel):
    def __init__(
        self, path: str, timeline: Timeline, base: Attached, finish: RoofFinish, engine: str | None
    ) -> None:
        super().__init__(timeline, base, finish, energyplus_dir=engine)
        self._path, own = path, base.settings
        each = for_each_roof(list(own.hosts), FLUX, SHADE)
        self.inputs = (
            (FLUX, SHADE, *each) if own.skins or own.shaded_through_air or each else (FLUX,)
        )
        self.emittances = np.array(base.emittances)
        if base.coats:
            self.emittances[:] = finish.emittance
        fuels = (fuel for fuel in FUELS.values() if fuel.name in own.meters)
        self.roof_outputs = for_each_roof(list(own.hosts), *OUTPUTS[:2], SUN)
        self.outputs = (*EnergyPlusModel.outputs, *METERS, *fuels, *self.roof_outputs)
        facing = f", facing {base.roof.azimuth:.0f}°" if base.roof.tilt >= 1 else ""
        mean = "mean " * (len(own.hosts) > 1)
        self.notes = (
            f"The array's roof is {some(own.hosts)}: {base.roof.area_m2:.0f} m² at a {mean}tilt of "
            f"{base.roof.tilt:.0f}°{facing}. Comfort is that of the zone {own.top_zone}.",
            *base.notes,
        )
        site, designed = timeline.weather.site, base.design_site
        if designed and abs(designed[0] - site.latitude) + abs(designed[1] - site.longitude) > 2:
            self.notes += (
                Caveat(
                    "The IDF's design days are for another place than the weather; "
                    "they still size its HVAC."
                ),
            )

    def try_out(self) -> None:
        """Run the model for a day, in another process: the engine crashes on some faults."""
        if hash(self.base.text) in _tried:
            return
        first = self.run_period()[0]
        with tempfile.TemporaryDirectory(prefix="cosim-", ignore_cleanup_errors=True) as folder:
            for name, content in self._inputs(self.idf_between(first, first)).items():
                Path(folder, name).write_bytes(content)
            try:
                run_plain(Path(folder), install=self.install, timeout_s=TRIAL_TIMEOUT_S)
            except EngineError as error:
                raise InputError(f"{self._path}: {error}") from None
            except subprocess.TimeoutExpired:  # a large model, which is well past its input by now
                pass
        _tried.add(hash(self.base.text))
