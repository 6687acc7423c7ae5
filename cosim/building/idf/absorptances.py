"""Keep the rest of a model as it is while actuators set the roofs' solar absorptances.

Once any material's absorptance is actuated, EnergyPlus resets those of all the others to their
input values at each step. The concrete that it makes itself, for F-factor floors and C-factor
walls, has no input values, so those surfaces would absorb and emit nothing.
"""

from cosim.building.idf import ems
from cosim.building.idf.editor import Idf, each, number
from cosim.building.idf.surfaces import OPAQUE
from cosim.building.settings import Actuator

BY_FACTOR = ("Construction:FfactorGroundFloor", "Construction:CfactorUndergroundWall")
_CONCRETE = "~FC_Concrete"
_CONCRETE_ABSORPTANCES = {"Solar": 0.7, "Thermal": 0.9, "Visible": 0.7}  # from its Material.cc
_LEAST, _MOST = 0.0001, 0.9999  # of an actuated absorptance


def of_material(name: str, band: str, value: float) -> Actuator:
    """The actuator of a material's "Solar", "Thermal" or "Visible" absorptance."""
    return Actuator("Material", name, f"Surface Property {band} Absorptance", value)


def to_hold(idf: Idf) -> list[Actuator]:
    """The absorptances that must be held at their values while any other is actuated."""
    # A model that actuates absorptances itself has that reset in its own results too.
    if not each(idf, *BY_FACTOR) or ems.actuators(idf, "material"):
        return []
    return [of_material(_CONCRETE, *band) for band in _CONCRETE_ABSORPTANCES.items()]


def limit(idf: Idf) -> None:
    """Bring an absorptance of 0 or 1 into the range that an actuator can give it."""
    for material in each(idf, *OPAQUE):
        for name in ("Solar_Absorptance", "Thermal_Absorptance"):
            if not _LEAST <= (value := number(material[name], 0.5)) <= _MOST:
                material[name] = min(max(value, _LEAST), _MOST)
