"""The built-in one-zone office, from which both the EnergyPlus model and the mock are built.

The concrete slab is the cool-roof study's. The layers of the light roofs are those of the ASHRAE
Handbook of Fundamentals (2005), chapter 30, with its codes, as EnergyPlus's data sets give them.
All else is assumed, from handbook values.
"""

from dataclasses import dataclass
from typing import NamedTuple

WINDOW_U_W_M2K = 2.8
WINDOW_SOLAR_GAIN = 0.6  # the solar heat gain coefficient
WALL_ABSORPTANCE = 0.5
GAINS_RADIANT_FRACTION = 0.4
WORK_HOURS = (8, 18)  # occupied from 08:00 to 18:00
MIN_LAYER_RESISTANCE = 0.001  # m² K/W, the lowest that EnergyPlus accepts for a layer


class OfficeLayer(NamedTuple):
    """One material layer of a construction."""

    name: str
    thickness_m: float
    conductivity: float  # W/(m K)
    density: float  # kg/m³
    specific_heat: float  # J/(kg K)


_MEMBRANE = OfficeLayer("Built-up Roofing", 0.0095, 0.16, 1120, 1460)  # F13
_COVER_BOARD = OfficeLayer("Fibreboard", 0.0127, 0.07, 400, 1300)  # G03
_DECKS = {
    "steel-deck": OfficeLayer("Steel Deck", 0.0008, 45.28, 7824, 500),  # F08
    "timber": OfficeLayer("Timber Deck", 0.0254, 0.15, 608, 1630),  # G05
}


class RoofFinish(NamedTuple):
    """The roof's outside surface: a coating, or the roof's own top layer."""

    solar_reflectance: float
    emittance: float
    resistance: float = 0  # m² K/W; a coating is too thin to store heat


@dataclass(frozen=True)
class Office:
    """The built-in office. Its fields are the scenario's `building` keys of the same names."""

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

    floor = (OfficeLayer("Floor Slab", 0.1, 1.4, 2200, 900),)  # adiabatic underneath

    @property
    def roof(self) -> tuple[OfficeLayer, ...]:
        """The roof's layers, from outside to inside."""
        insulation = _insulation("Roof Insulation", self.roof_insulation_m)
        if self.roof_type in _DECKS:
            return _MEMBRANE, _COVER_BOARD, *insulation, _DECKS[self.roof_type]
        screed = [OfficeLayer("Roof Screed", 0.04, 0.72, 1860, 840)] if insulation else []
        return *screed, *insulation, OfficeLayer("Roof Slab", self.slab_m, 0.51, 1400, 1000)

    @property
    def wall(self) -> tuple[OfficeLayer, ...]:
        """The walls' layers, from outside to inside."""
        render = OfficeLayer("Render", 0.02, 0.72, 1860, 840)
        brick = OfficeLayer("Brick", 0.19, 0.58, 1200, 900)
        return render, *_insulation("Wall Insulation", self.wall_insulation_m), brick


def thin_layer_properties(resistance: float) -> tuple[float, float, float, float]:
    """Return the properties of a 1 mm layer with this resistance [m² K/W], such as a coating.

    They are its thickness [m], conductivity [W/(m K)], density [kg/m³] and specific heat
    [J/(kg K)]. It has an assumed 1 kJ/(m² K), because under a massless outer layer EnergyPlus's
    conduction transfer functions may fail, or silently take steps of hours, and its PCM model with
    hysteresis crashes.
    """
    return 0.001, 0.001 / resistance, 1000, 1000


def _insulation(name: str, thickness_m: float) -> list[OfficeLayer]:
    return [OfficeLayer(name, thickness_m, 0.035, 30, 1450)] if thickness_m else []
