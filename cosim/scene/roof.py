"""What the array needs to know about the roof that it stands on."""

from dataclasses import dataclass


@dataclass(frozen=True)
class RoofPlane:
    """The part of a roof that can carry the array. Angles are in degrees, as for the array."""

    area_m2: float
    solar_reflectance: float
    emittance: float
    tilt: float = 0
    azimuth: float = 180
    responds: bool = True
    """False if the building can't feel the array, as with temperatures from a file."""
    sees_sky: bool = True
    """False if the building counts the roof's radiation as part of its convection to the air."""
