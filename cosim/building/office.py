"""The built-in one-zone office, as both EnergyPlus and the mock build it.

The concrete slab is the cool-roof study's. The layers of the light roofs are those of the ASHRAE
Handbook of Fundamentals (2005), chapter 30, with its codes, as EnergyPlus's data sets give them.
All else is assumed, from handbook values.
"""

from dataclasses import dataclass
from typing import NamedTuple

from cosim.scenario import Scenario
from cosim.scenario.building import Building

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


@dataclass(frozen=True)
class Office:
    """Layers run from outside to inside. The floor's underside is adiabatic."""

    roof: tuple[Layer, ...]
    wall: tuple[Layer, ...]
    floor: tuple[Layer, ...]


def office(scenario: Scenario) -> Office:
    building = scenario.building
    wall = [Layer("Render", 0.02, 0.72, 1860, 840), Layer("Brick", 0.19, 0.58, 1200, 900)]
    if building.wall_insulation_m:
        wall.insert(1, _insulation("Wall Insulation", building.wall_insulation_m))
    return Office(_roof(building), tuple(wall), (Layer("Floor Slab", 0.1, 1.4, 2200, 900),))


def coating_resistance(scenario: Scenario) -> float:
    """The coating's thermal resistance [m² K/W]. It is too thin to store heat."""
    coating = scenario.coating
    if coating.thickness_m == 0:
        return 0.0
    if scenario.published.coating_resistance:
        return 3.6 / coating.conductivity_w_mk  # m K/W, read as h m² K/kJ
    return max(coating.thickness_m / coating.conductivity_w_mk, LEAST_RESISTANCE)


def _roof(building: Building) -> tuple[Layer, ...]:
    thickness_m = building.roof_insulation_m
    insulation = [_insulation("Roof Insulation", thickness_m)] if thickness_m else []
    if building.roof_type in _DECKS:
        return _MEMBRANE, _COVER_BOARD, *insulation, _DECKS[building.roof_type]
    screed = [Layer("Roof Screed", 0.04, 0.72, 1860, 840)] if insulation else []
    return *screed, *insulation, Layer("Roof Slab", building.slab_m, 0.51, 1400, 1000)


def _insulation(name: str, thickness_m: float) -> Layer:
    return Layer(name, thickness_m, 0.035, 30, 1450)
