"""Choose a PCM and its thickness for a site, by the rules of Savvakis (2021)."""

from dataclasses import dataclass
from datetime import date

import numpy as np
import pandas as pd

from cosim.catalog import Pcm
from cosim.errors import InputError
from cosim.physics.array_step import step_array
from cosim.physics.bare_array import StepOutput
from cosim.physics.constants import KWH_J
from cosim.physics.module_faces import face_loss
from cosim.pv.pcm_melting import melting_curve
from cosim.scenario import Scenario, keys
from cosim.simulation.case import scenario_weather
from cosim.simulation.module_rig import open_rack, open_rack_inputs
from cosim.weather.timeline import make_timeline

DEFAULT_MAX_TEMPERATURE_C = 50.0  # from the thesis, for a material that states no temperature limit


@dataclass(frozen=True)
class PcmDesignConditions:
    """The design conditions for a PCM at one site."""

    summer_night_c: float
    """The mean air temperature of summer nights [°C]. To refreeze, melting must start above it."""
    winter_module_c: float
    """The mean cell temperature of winter days [°C]. To melt all year, melting must end below it.
    """
    design_day: date
    """The summer day with the most heat flow through the module's rear."""
    heat_kwh_m2: float
    """That heat, over the design day's daylight hours [kWh/m²]."""
    morning_c: float
    """The air temperature in the design day's first hour of daylight [°C]."""

    def thickness_m(self, material: Pcm) -> float:
        """Return the thickness [m] of this PCM that stores the design day's heat."""
        return pcm_thickness(self.heat_kwh_m2, material, self.morning_c)


def pcm_thickness(heat_kwh_m2: float, material: Pcm, start_c: float) -> float:
    """Return the thickness [m] of PCM that stores this heat [kWh/m²].

    The PCM goes from solid at `start_c` [°C] to liquid at its temperature limit.
    """
    melting = melting_curve(material)
    end_c = material.max_temperature_c or DEFAULT_MAX_TEMPERATURE_C
    stored_kj_kg = melting.enthalpy_kj_kg(end_c, 1) - melting.enthalpy_kj_kg(start_c, 0)
    return heat_kwh_m2 * KWH_J / (1000 * stored_kj_kg * material.density_solid_kg_m3)


def size_pcm(scenario: Scenario) -> PcmDesignConditions:
    """Find the design conditions from a year of the scenario's uncooled module on an open rack."""
    timeline = make_timeline(scenario_weather(scenario), step_minutes=60)
    if len(timeline.days) < 365:
        raise InputError(f"{scenario.weather}: sizing a PCM needs a whole year of weather.")
    without_cooling = {"array.cooling": "none", "array.thermal_model": "physical"}
    array = open_rack(keys.values_of(scenario) | without_cooling)
    inputs, state = open_rack_inputs(array, timeline), array.start()
    outputs, rear_heat_flux = StepOutput.table(timeline.steps), np.zeros(timeline.steps)
    for hour, weather in enumerate(inputs.weather):
        step_array(state, weather, weather["temp_air"], np.nan, outputs[hour])
        rear_heat_flux[hour] = face_loss(state.layers.back, outputs["temp_back"][hour])[0]

    columns = {
        "air": timeline.air["temp_air"],
        "cell": outputs["temp_cell"],
        "back": rear_heat_flux,
    }
    hours = pd.DataFrame(columns, timeline.times).assign(day=inputs.poa_global > 0)
    months = timeline.times.month
    coldest_first = hours["air"].groupby(months).mean().sort_values().index
    winter, summer = hours[months.isin(coldest_first[:3])], hours[months.isin(coldest_first[-3:])]
    sunlit = summer[summer["day"]]
    days = sunlit.groupby(pd.DatetimeIndex(sunlit.index).date)
    heat_kwh_m2 = days["back"].sum() / 1000
    design_day = heat_kwh_m2.idxmax()
    return PcmDesignConditions(
        summer_night_c=summer["air"][~summer["day"]].mean(),
        winter_module_c=winter["cell"][winter["day"]].mean(),
        design_day=design_day,
        heat_kwh_m2=heat_kwh_m2[design_day],
        morning_c=days["air"].first()[design_day],
    )
