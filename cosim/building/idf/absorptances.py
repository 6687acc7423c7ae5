"""Protect the other materials of a model while actuators set the roofs' solar absorptance.

Once any material's absorptance is actuated, EnergyPlus resets those of all other materials to their
input values at each time step. The concrete that it generates for F-factor floors and C-factor
walls has no input values, so those surfaces would absorb and emit nothing.
"""

from cosim.building.coupling_settings import Actuator
from cosim.building.idf import ems
from cosim.building.idf.editor import Idf, find_objects, to_number
from cosim.building.idf.roof_surfaces import OPAQUE_MATERIALS

FACTOR_CONSTRUCTIONS = ("Construction:FfactorGroundFloor", "Construction:CfactorUndergroundWall")
_CONCRETE = "~FC_Concrete"
_CONCRETE_ABSORPTANCES = {"Solar": 0.7, "Thermal": 0.9, "Visible": 0.7}
"""The values in EnergyPlus's Material.cc."""
# EnergyPlus clips an actuated absorptance to this range.
_MIN_ABSORPTANCE, _MAX_ABSORPTANCE = 0.0001, 0.9999


def material_actuator(name: str, band: str, value: float) -> Actuator:
    """Return the actuator of a material's "Solar", "Thermal" or "Visible" absorptance."""
    return Actuator("Material", name, f"Surface Property {band} Absorptance", value)


def actuators_to_hold(idf: Idf) -> tuple[Actuator, ...]:
    """Return the absorptance actuators that must be held constant while any other is actuated."""
    # If the model already actuates absorptances, the reset is part of its uncoupled results too.
    if not find_objects(idf, *FACTOR_CONSTRUCTIONS) or ems.actuators(idf, "material"):
        return ()
    return tuple(material_actuator(_CONCRETE, *band) for band in _CONCRETE_ABSORPTANCES.items())


def clip_to_actuator_range(idf: Idf) -> None:
    """Clip the absorptances of all opaque materials to the range that an actuator can set."""
    for material in find_objects(idf, *OPAQUE_MATERIALS):
        for name in ("Solar_Absorptance", "Thermal_Absorptance"):
            value = to_number(material[name], 0.5)
            if not _MIN_ABSORPTANCE <= value <= _MAX_ABSORPTANCE:
                material[name] = min(max(value, _MIN_ABSORPTANCE), _MAX_ABSORPTANCE)
