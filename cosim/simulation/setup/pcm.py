"""Set up cooling by a phase-change material (PCM), and summarize its results."""

import math

from cosim.diagnostics import Note
from cosim.diagnostics.codes.simulation import SimulationCode
from cosim.physics.pcm import ArrayWithPcm, PcmOutput
from cosim.pv.pcm_container import ALUMINIUM_DENSITY, Fins, pcm_layers
from cosim.pv.pcm_melting import melting_curve
from cosim.scene.roof_plane import RoofPlane
from cosim.simulation.setup.cooling_measure import CoolingMeasure, TimeSeries
from cosim.simulation.summary import CaseSummary
from cosim.weather.timeline import Timeline

FROZEN_BELOW = 0.05  # the melt fraction at which the PCM counts as refrozen


class PcmMeasure(CoolingMeasure):
    """Modules with a container of PCM on their rear."""

    outputs = PcmOutput

    def make_record(self, tilt: float, roof: RoofPlane) -> ArrayWithPcm:
        scenario, pcm = self.scenario, self.scenario.pcm
        fins = Fins(pcm.fin_pitch_m, pcm.fin_thickness_m) if pcm.fin_pitch_m else None
        layers, store = pcm_layers(self.module, scenario.material, scenario.container, tilt, fins)
        self._pcm_kg = store.mass_kg_m2 * self.area_m2
        container_m3 = scenario.container.thickness_m * self.area_m2
        self._fins_kg = (
            fins.thickness_m / fins.pitch_m * container_m3 * ALUMINIUM_DENSITY if fins else 0
        )
        return ArrayWithPcm(layers=layers, pcm=store)

    def summarize(self, series: TimeSeries, timeline: Timeline) -> CaseSummary:
        by_day = series["melt_fraction"].reshape(-1, timeline.steps_per_day)
        noon = by_day.shape[1] // 2
        # A night counts if there was something to refreeze.
        melted = by_day[:-1, noon:].max(axis=1) > FROZEN_BELOW
        refrozen = (by_day[1:, :noon].min(axis=1) <= FROZEN_BELOW)[melted]
        temp_pcm_max, limit = series["temp_pcm_max"], self.scenario.material.max_temperature_c
        hours = (
            math.nan if limit is None else (temp_pcm_max > limit).sum() / timeline.steps_per_hour
        )
        return CaseSummary(
            pcm_kg=self._pcm_kg,
            fins_kg=self._fins_kg,
            melt_fraction_max=by_day.max(),
            refreeze_nights_pct=100 * refrozen.mean() if refrozen.size else math.nan,
            temp_pcm_max_c=temp_pcm_max.max(),
            pcm_over_limit_hours=hours,
        )

    def notes(self, summary: CaseSummary) -> tuple[Note, ...]:
        material = self.scenario.material
        notes = melting_curve(material).notes
        if material.max_temperature_c is None:
            return (*notes, Note(SimulationCode.PCM_LIMIT_UNKNOWN))
        if summary.pcm_over_limit_hours > 0:
            too_hot = Note(SimulationCode.PCM_ABOVE_LIMIT, limit_c=material.max_temperature_c)
            return (too_hot, *notes)
        return notes
