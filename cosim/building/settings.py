"""What a run of EnergyPlus must know besides its IDF and weather."""

from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias

from pydantic import TypeAdapter

from cosim.physics.convection import Convection

FILE = "energyplus.json"
SCHEDULE = "Cosim Roof Heat Flux"

Meters: TypeAlias = dict[str, dict[str, int]]
"""For each output that is a power: the meters that make it up, each with its sign."""


class Actuator(NamedTuple):
    """One of EnergyPlus's actuators, with a value for it."""

    component_type: str
    component: str
    control_type: str
    value: float


def _ideal_meters() -> Meters:
    return {
        "heating": {"Heating:EnergyTransfer": 1},
        "cooling": {"Cooling:EnergyTransfer": 1},
        "p_hvac": {"Electricity:HVAC": 1, "Electricity:Plant": 1},
    }


@dataclass(frozen=True)
class Settings:
    """FMUs of release a0beea3 store some of these, so any other needs a default."""

    hosts: dict[str, float]
    """The surfaces that carry the array, with their shares of its roof."""
    energyplus_dir: str | None = None
    step_s: int = 0
    days: list[str] = field(default_factory=list)
    """Each day of the run, as "MM-DD"."""
    through_air: dict[str, Convection] = field(default_factory=dict)
    """The hosts that can't take the flux as a source term, each with its law of convection."""
    shaded_as_heat: list[str] = field(default_factory=list)
    """The hosts whose absorptance can't be set. Their shade is a part of their heat flux."""
    absorptances: dict[str, float] = field(default_factory=dict)
    """What each roof that is coated or shaded must absorb of the sun that reaches it."""
    shade_actuators: dict[str, list[Actuator]] = field(default_factory=dict)
    """For each host that the engine shades: what sets its solar absorptance, unshaded."""
    held_actuators: list[Actuator] = field(default_factory=list)
    """Those that stay at their values throughout."""
    schedules: dict[str, str] = field(default_factory=dict)
    """The schedule of each host's flux, if they are several and each has its own."""
    meters: Meters = field(default_factory=_ideal_meters)
    top_zone: str = ""
    occupancy: tuple[str, str] | None = None
    """A variable and its key: above 0 while the top zone has people in it."""

    @staticmethod
    def from_json(content: bytes) -> "Settings":
        return TypeAdapter(Settings).validate_json(content)
