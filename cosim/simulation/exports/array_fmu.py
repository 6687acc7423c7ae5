"""The FMU of the standalone array: its inputs, outputs and parameters."""

from cosim.fmi.writer import FmuArchive
from cosim.native.model_image import NO_LIMIT, ImageVariable, ModelImage
from cosim.physics.constants import DAY_S
from cosim.simulation.exports.standalone_array import (
    INPUT_LIMITS,
    check_standalone,
    standalone_state,
)
from cosim.simulation.setup.roof_array import RoofArray

_Range = tuple[float, float]
_ANY_VALUE = (-NO_LIMIT, NO_LIMIT)
_FRACTION = (0.0, 1.0)
_PERCENTAGE = (0.0, 100.0)
_FLOW_RATE = (0.0, 1e4)
_WATER_TEMPERATURE = (0.0, 100.0)
_DEAD_BAND = (0.0, 50.0)


# In these three, `path` is where the variable lies in the array's state.
def _input(name: str, unit: str, description: str, path: str, limits: _Range) -> ImageVariable:
    return ImageVariable(name, unit, description, "input", path, limits)


def _output(name: str, unit: str, description: str, path: str = "") -> ImageVariable:
    return ImageVariable(name, unit, description, "output", path or f"out.{name}")


def _parameter(name: str, unit: str, description: str, path: str, limits: _Range) -> ImageVariable:
    return ImageVariable(name, unit, description, "parameter", path, limits)


_INPUTS = tuple(
    _input(name, unit, description, f"ports.{name}", INPUT_LIMITS[name])
    for name, unit, description in (
        ("poa_global", "W/m2", "Plane-of-array irradiance, as a mean over the step"),
        ("temp_air", "degC", "Air temperature"),
        ("wind_speed", "m/s", "Wind speed at 10 m"),
        ("temp_roof", "degC", "Mean temperature of the roof's outside face"),
        ("infrared", "W/m2", "Long-wave irradiance from the sky; 0 assumes a clear sky"),
        ("iam", "1", "Incidence angle modifier, applied to poa_global"),
    )
)
_REAR_IRRADIANCE = _input(
    "poa_back", "W/m2", "Rear irradiance", "ports.poa_back", INPUT_LIMITS["poa_global"]
)
_INPUTS_BY_COOLING = {
    "spray": (
        _input("temp_dew", "degC", "Dew point", "weather.temp_dew", (-100.0, 60.0)),
        _input("pressure", "Pa", "Air pressure", "weather.pressure", (3e4, 1.2e5)),
        _input("rain", "mm/h", "Rainfall on the catchment", "weather.rain_mm_h", _FLOW_RATE),
    ),
    "pvt": (
        _input("draw", "kg/s", "Hot water draw at the tap", "weather.draw_kg_s", _FLOW_RATE),
        _input("temp_mains", "degC", "Mains water temperature", "weather.temp_mains", (0.0, 40.0)),
    ),
}

_OUTPUTS = (
    _output("temp_cell", "degC", "Cell temperature at the end of the step"),
    _output("p_dc", "W", "DC power after losses", "ports.p_dc"),
    _output("p_ac", "W", "AC power", "ports.p_ac"),
    _output("melt_fraction", "1", "Liquid fraction of the PCM"),
    _output("roof_heat_flux", "W/m2", "Long-wave flux into the roof, less the blocked solar gain"),
)
_PUMP_POWER = _output("p_pump", "W", "Electric power of the pump")
_OUTPUTS_BY_COOLING = {
    "spray": (
        _output("spray_on", "1", "Fraction of the step in which the spray ran"),
        _output("water_sprayed", "L/h", "Water flow through the nozzles"),
        _output("water_mains", "L/h", "Mains water in that flow"),
        _PUMP_POWER,
    ),
    "pvt": (
        _output("temp_fluid", "degC", "Mean temperature of the fluid in the collectors"),
        _output("temp_tank", "degC", "Mean temperature of the tank"),
        _output("heat_collected", "W", "Heat from the collectors into the tank"),
        _output("heat_useful", "W", "Hot water demand, less the auxiliary heat"),
        _output("heat_auxiliary", "W", "Heat from the auxiliary heater"),
        _PUMP_POWER,
    ),
}

_PARAMETERS = (
    _parameter("losses_pct", "%", "DC losses", "ports.losses_pct", _PERCENTAGE),
    _parameter("soiling_pct", "%", "Soiling loss on the front", "ports.soiling_pct", _PERCENTAGE),
    _parameter(
        "wind_factor",
        "1",
        "Ratio of the wind speed at the modules to that at 10 m",
        "array.field.wind_factor",
        (0.0, 5.0),
    ),
    _parameter(
        "roof_absorptance",
        "1",
        "Solar absorptance of the roof",
        "array.field.roof_absorptance",
        _FRACTION,
    ),
    _parameter(
        "roof_emittance",
        "1",
        "Thermal emittance of the roof",
        "array.field.roof_emittance",
        _FRACTION,
    ),
)
_PARAMETERS_BY_COOLING = {
    "pcm": (
        _parameter(
            "back_emittance",
            "1",
            "Thermal emittance of the PCM container",
            "array.layers.back.emittance",
            _FRACTION,
        ),
        _parameter(
            "melting_point",
            "degC",
            "Temperature at which half of the PCM is liquid",
            "array.pcm.temp_melt",
            (-20.0, 100.0),
        ),
    ),
    "spray": (
        _parameter(
            "temp_on",
            "degC",
            "Cell temperature at which the spray starts",
            "array.spray.temp_on",
            _WATER_TEMPERATURE,
        ),
        _parameter(
            "temp_off",
            "degC",
            "Cell temperature at which the spray stops",
            "array.spray.temp_off",
            _ANY_VALUE,
        ),
        _parameter(
            "temp_water",
            "degC",
            "Water temperature at the nozzles",
            "array.spray.temp_water",
            _WATER_TEMPERATURE,
        ),
    ),
    "pvt": (
        _parameter(
            "pump_on",
            "K",
            "Collector temperature above the tank's at which the pump starts",
            "array.pvt.pump_on_k",
            _DEAD_BAND,
        ),
        _parameter(
            "pump_off",
            "K",
            "Collector temperature above the tank's at which the pump stops",
            "array.pvt.pump_off_k",
            _DEAD_BAND,
        ),
        _parameter(
            "temp_tank_max",
            "degC",
            "Tank temperature at which the pump stops",
            "array.pvt.temp_max",
            _WATER_TEMPERATURE,
        ),
    ),
}


def array_fmu(array: RoofArray) -> FmuArchive:
    """Make the FMU of a standalone array, which takes its weather through its inputs."""
    scenario, cooling = array.scenario, array.scenario.array.cooling
    check_standalone(array)
    state = standalone_state(array, array.start(), array.layout.racking.effective_gcr)
    state.out.temp_cell = state.ports.temp_air
    if cooling == "spray":
        state.weather["temp_dew"], state.weather["pressure"] = 10, 101325  # type: ignore[index]
    if cooling == "pvt":
        state.weather["temp_mains"] = 15  # type: ignore[index]
    # A variable's position is its value reference. Released ones come first, to keep theirs.
    variables = [
        *_INPUTS,
        *_OUTPUTS,
        *_OUTPUTS_BY_COOLING.get(cooling, ()),
        _REAR_IRRADIANCE,
        *_INPUTS_BY_COOLING.get(cooling, ()),
        *_PARAMETERS,
        *_PARAMETERS_BY_COOLING.get(cooling, ()),
    ]
    # Spray and PVT divide each step into short substeps, so their step must be limited.
    max_step_s = DAY_S if cooling in ("spray", "pvt") else NO_LIMIT
    image = ModelImage(cooling, state, variables, 60 * scenario.simulation.step_minutes, max_step_s)
    description = f"{array.layout.count} PV modules, cooling: {cooling}"
    return FmuArchive(image, "roof_cosim_array", description, stop_s=DAY_S)
