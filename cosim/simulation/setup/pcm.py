"""A scenario's phase-change material."""

import math
from collections.abc import Mapping

from cosim.notes import Caveat
from cosim.physics.pcm import ArrayWithPcm, PcmOutput
from cosim.pv.melting import melting_of
from cosim.pv.pcm import ALUMINIUM_DENSITY, Fins, pcm_layers
from cosim.scene.roof import RoofPlane
from cosim.simulation.setup.measure import Measure, Series
from cosim.weather.timeline import Timeline

FROZEN_BELOW = 0.05  # molten fraction at which a store counts as refrozen


class PcmMeasure(Measure):
    outputs = PcmOutput

    def record(self, tilt: float, roof: RoofPlane) -> ArrayWithPcm:
        scenario, pcm = self.scenario, self.scenario.pcm
        fins = Fins(pcm.fin_pitch_m, pcm.fin_thickness_m) if pcm.fin_pitch_m else None
        layers, store = pcm_layers(self.module, scenario.material, scenario.container, tilt, fins)
        self._kg = store.mass_kg_m2 * self.area_m2
        box_m3 = scenario.container.thickness_m * self.area_m2
        self._fins_kg = fins.thickness_m / fins.pitch_m * box_m3 * ALUMINIUM_DENSITY if fins else 0
        return ArrayWithPcm(layers=layers, pcm=store)

    def summarize(self, series: Series, timeline: Timeline) -> dict[str, float]:
        by_day = series["melt_fraction"].reshape(-1, timeline.steps_per_day)
        noon = by_day.shape[1] // 2
        # A night counts if there was something to refreeze.
        melted = by_day[:-1, noon:].max(axis=1) > FROZEN_BELOW
        refrozen = (by_day[1:, :noon].min(axis=1) <= FROZEN_BELOW)[melted]
        hottest, limit = series["temp_pcm_max"], self.scenario.material.max_temperature_c
        hours = math.nan if limit is None else (hottest > limit).sum() / timeline.steps_per_hour
        return {
            "pcm_kg": self._kg,
            "fins_kg": self._fins_kg,
            "melt_fraction_max": by_day.max(),
            "refreeze_nights_pct": 100 * refrozen.mean() if refrozen.size else math.nan,
            "temp_pcm_max_c": hottest.max(),
            "pcm_over_limit_hours": hours,
        }

    def notes(self, summary: Mapping[str, float]) -> tuple[str, ...]:
        material = self.scenario.material
        notes = melting_of(material).notes
        if material.max_temperature_c is None:
            return (*notes, "The PCM's limit is unknown. Set pcm.max_temperature_c to check it.")
        if summary["pcm_over_limit_hours"] > 0:
            too_hot = Caveat(
                f"The PCM gets hotter than the {material.max_temperature_c:g} °C that it is rated "
                "for (pcm.max_temperature_c): see pcm_over_limit_hours. The results assume that "
                "it takes no harm."
            )
            return (too_hot, *notes)
        return notes
