"""The variables of the array's FMU."""

from collections.abc import Iterable, Iterator
from typing import Any

from cosim.fmi.export import Fmu
from cosim.native.image import LARGEST, Image, Port
from cosim.physics.constants import DAY_S
from cosim.simulation.setup.field import RoofArray
from cosim.simulation.standalone import LIMITS, by_itself, check_alone

Row = tuple[Any, ...]  # a `Port` without its causality
_SHARE, _WATER_C, _FLOW = (0.0, 1.0), (0.0, 100.0), (0.0, 1e4)
_PERCENT, _MELTING_C, _ABOVE_K = (0.0, 100.0), (-20.0, 100.0), (0.0, 50.0)

_INPUTS = (
    ("poa_global", "W/m2", "Irradiance in the modules' plane, as a mean over the step"),
    ("temp_air", "degC", "Air temperature"),
    ("wind_speed", "m/s", "Wind speed at 10 m"),
    ("temp_roof", "degC", "Mean temperature of the roof's outside face"),
    ("infrared", "W/m2", "Long-wave irradiance from the sky; 0 assumes a clear sky"),
    ("iam", "1", "Share of poa_global that is left after incidence losses"),
)
_OWN_INPUTS: dict[str, tuple[Row, ...]] = {
    "spray": (
        ("temp_dew", "degC", "Dew point", "weather.temp_dew", (-100.0, 60.0)),
        ("pressure", "Pa", "Air pressure", "weather.pressure", (3e4, 1.2e5)),
        ("rain", "mm/h", "Rain on the catchment", "weather.rain_mm_h", _FLOW),
    ),
    "pvt": (
        ("draw", "kg/s", "Hot water taken at the tap", "weather.draw_kg_s", _FLOW),
        ("temp_mains", "degC", "Temperature of the cold water", "weather.temp_mains", (0.0, 40.0)),
    ),
}
_OUTPUTS = (
    ("temp_cell", "degC", "Cell temperature at the step's end", "out.temp_cell"),
    ("p_dc", "W", "DC power after losses", "ports.p_dc"),
    ("p_ac", "W", "AC power", "ports.p_ac"),
    ("melt_fraction", "1", "Molten share of the PCM", "out.melt_fraction"),
    (
        "roof_heat_flux",
        "W/m2",
        "Long-wave heat added to the roof, less shade",
        "out.roof_heat_flux",
    ),
)
_OWN_OUTPUTS = {
    "spray": (
        ("spray_on", "1", "Share of the step in which the water ran"),
        ("water_sprayed", "L/h", "Water through the nozzles"),
        ("water_mains", "L/h", "The part of it that came from the mains"),
        ("p_pump", "W", "The pump's electricity"),
    ),
    "pvt": (
        ("temp_fluid", "degC", "Mean temperature of the fluid in the collectors"),
        ("temp_tank", "degC", "Mean temperature of the tank"),
        ("heat_collected", "W", "Heat into the tank"),
        ("heat_useful", "W", "The hot water's demand, less the auxiliary heat"),
        ("heat_auxiliary", "W", "Heat that has to be bought"),
        ("p_pump", "W", "The pump's electricity"),
    ),
}
_PARAMETERS = (
    ("losses_pct", "%", "DC losses", "ports.losses_pct", _PERCENT),
    ("soiling_pct", "%", "Light that dirt keeps off the front", "ports.soiling_pct", _PERCENT),
    ("wind_factor", "1", "Wind at the modules / at 10 m", "array.field.wind_factor", (0.0, 5.0)),
    ("roof_absorptance", "1", "The roof's, for sunlight", "array.field.roof_absorptance", _SHARE),
    ("roof_emittance", "1", "The roof's, for long waves", "array.field.roof_emittance", _SHARE),
)  # fmt: skip
_OWN_PARAMETERS: dict[str, tuple[Row, ...]] = {
    "pcm": (
        ("back_emittance", "1", "The container's", "array.layers.back.emittance", _SHARE),
        ("melting_point", "degC", "Half the PCM is molten here", "array.pcm.temp_melt", _MELTING_C),
    ),
    "spray": (
        ("temp_on", "degC", "Cells this warm start the water", "array.spray.temp_on", _WATER_C),
        ("temp_off", "degC", "Cells this cool stop it", "array.spray.temp_off"),
        ("temp_water", "degC", "Temperature at the nozzles", "array.spray.temp_water", _WATER_C),
    ),
    "pvt": (
        (
            "pump_on",
            "K",
            "The pump starts this far above the tank",
            "array.pvt.pump_on_k",
            _ABOVE_K,
        ),
        ("pump_off", "K", "It stops this far above the tank", "array.pvt.pump_off_k", _ABOVE_K),
        ("temp_tank_max", "degC", "The pump also stops at this", "array.pvt.temp_max", _WATER_C),
    ),
}


def array_fmu(array: RoofArray) -> Fmu:
    """The array by itself. Its weather comes in through inputs."""
    scenario, cooling = array.scenario, array.scenario.array.cooling
    check_alone(array)
    state = by_itself(array, array.start(), array.layout.racking.ratio)
    state.out.temp_cell = state.ports.temp_air
    if cooling == "spray":
        state.weather["temp_dew"], state.weather["pressure"] = 10, 101325  # type: ignore[index]
    if cooling == "pvt":
        state.weather["temp_mains"] = 15  # type: ignore[index]
    # Spray and PVT take short steps of their own inside each step.
    longest_s = DAY_S if cooling in _OWN_INPUTS else LARGEST
    image = Image(
        cooling, state, list(_ports(cooling)), 60 * scenario.simulation.step_minutes, longest_s
    )
    return Fmu(
        image, "roof_cosim_array", f"{array.layout.count} PV modules, cooling: {cooling}", DAY_S
    )


def _ports(cooling: str) -> Iterator[Port]:
    inputs = ((*row, f"ports.{row[0]}", LIMITS[row[0]]) for row in _INPUTS)
    outputs = ((*row, f"out.{row[0]}") for row in _OWN_OUTPUTS.get(cooling, ()))
    back = "poa_back", "W/m2", "Irradiance on the back", "ports.poa_back", LIMITS["poa_global"]
    groups: list[tuple[Any, Iterable[Row]]] = [  # the first two keep their released references
        ("input", inputs),
        ("output", (*_OUTPUTS, *outputs)),
        ("input", (back, *_OWN_INPUTS.get(cooling, ()))),
        ("parameter", (*_PARAMETERS, *_OWN_PARAMETERS.get(cooling, ()))),
    ]
    for causality, rows in groups:
        yield from (Port(row[0], row[1], row[2], causality, *row[3:]) for row in rows)
