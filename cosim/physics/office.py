"""The built-in one-zone office, as both EnergyPlus and the mock build it.

The concrete slab is the cool-roof study's. The layers of the light roofs are those of the ASHRAE
Handbook of Fundamentals (2005), chapter 30, with its codes, as EnergyPlus's data sets give them.
All else is assumed, from handbook values.
"""

from dataclasses import dataclass
from typing import NamedTuple

WINDOW_U_W_M2K = 2.8
WINDOW_SOLAR_GAIN = 0.6
WALL_ABSORPTANCE = 0.5
GAINS_RADIANT_FRACTION = 0.4
WORK_HOURS = (8, 18)
LEAST_RESISTANCE = 0.001  # m² K/W, of a layer in EnergyPlus


class Layer(NamedTuple):
    name: str
    thickness_m: float
    conductivity: float  # W/(m K)
    density: float  # kg/m³
    specific_heat: float  # J/(kg K)


_MEMBRANE = Layer("Built-up Roofing", 0.0095, 0.16, 1120, 1460)  # F13
_COVER_BOARD = Layer("Fibreboard", 0.0127, 0.07, 400, 1300)  # G03
_DECKS = {
    "steel-deck": Layer("Steel Deck", 0.0008, 45.28, 7824, 500),  # F08
    "timber": Layer("Timber Deck", 0.0254, 0.15, 608, 1630),  # G05
}


class RoofFinish(NamedTuple):
    """The roof's outside: a coating, or its own top layer."""

    solar_reflectance: float
    emittance: float
    resistance: float = 0  # m² K/W; a coating is too thin to store heat


@dataclass(frozen=True)
class Office:
    """Fields are as the scenario's keys. Layers run from outside to inside."""

    length_m: float
    width_m: float
    height_m: float
    window_fraction: float
    roof_type: str
    slab_m: float
    roof_insulation_m: float
    roof_convection_w_m2k: float | None
    wall_insulation_m: float
    gains_w_m2: float
    infiltration_ach: float
    conditioned: bool
    heating_setpoint_c: float
    cooling_setpoint_c: float

    floor = (Layer("Floor Slab", 0.1, 1.4, 2200, 900),)  # adiabatic underneath

    @property
    def roof(self) -> tuple[Layer, ...]:
        insulation = _insulation("Roof Insulation", self.roof_insulation_m)
        if self.roof_type in _DECKS:
            return _MEMBRANE, _COVER_BOARD, *insulation, _DECKS[self.roof_type]
        screed = [Layer("Roof Screed", 0.04, 0.72, 1860, 840)] if insulation else []
        return *screed, *insulation, Layer("Roof Slab", self.slab_m, 0.51, 1400, 1000)

    @property
    def wall(self) -> tuple[Layer, ...]:
        render, brick = (
            Layer("Render", 0.02, 0.72, 1860, 840),
            Layer("Brick", 0.19, 0.58, 1200, 900),
        )
        return render, *_insulation("Wall Insulation", self.wall_insulation_m), brick


def film(resistance: float) -> tuple[float, float, float, float]:
    """A `Layer`'s four numbers, for this resistance [m² K/W] and an assumed 1 kJ/(m² K).

    Under an outer layer with no mass at all, EnergyPlus's transfer functions may take steps of
    hours without a word, or fail, and its PCM with hysteresis crashes.
    """
    return 0.001, 0.001 / resistance, 1000, 1000


def _insulation(name: str, thickness_m: float) -> list[Layer]:
    return [Layer(name, thickness_m, 0.035, 30, 1450)] if thickness_m else []
