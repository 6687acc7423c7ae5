"""A scenario's `[scene]` section: obstacles and the horizon."""

from typing import Annotated

from pydantic import Field

from cosim.catalog.key import Key, Role
from cosim.catalog.plausible import FRACTION, LENGTH_UNITS, Plausible
from cosim.catalog.schema import Fraction, InputModel

_Coordinate = Annotated[float, Field(ge=-1e7, le=1e7)]
_Size = Annotated[float, Field(gt=0, le=1e4)]
_Azimuth = Annotated[float, Field(ge=0, le=360)]
_Elevation = Annotated[float, Field(ge=0, lt=90)]
_SIDE = Plausible(0.02, 600, LENGTH_UNITS)


class ObstacleBox(InputModel):
    """One entry of `scene.boxes`: an obstacle in the shape of a box."""

    name: Annotated[str, Key("name")] = ""
    """A name for messages and figures."""
    x_m: Annotated[_Coordinate, Key("corner, east", "m")]
    """East coordinate of its south-west corner."""
    y_m: Annotated[_Coordinate, Key("corner, north", "m")]
    """North coordinate of its south-west corner."""
    length_m: Annotated[_Size, Key("length", "m", _SIDE)]
    """Its extent to the east."""
    width_m: Annotated[_Size, Key("width", "m", _SIDE)]
    """Its extent to the north."""
    height_m: Annotated[_Size, Key("height", "m", Plausible(0.02, 350, LENGTH_UNITS))]
    """Its height above its base."""
    base_m: Annotated[_Coordinate | None, Key("base", "m")] = None
    """Height of its base."""
    rotation: Annotated[float, Field(ge=-360, le=360), Key("rotation", "°")] = 0
    """Its rotation in plan."""
    reflectance: Annotated[Fraction | None, Key("reflectance", "", FRACTION)] = None
    """Solar reflectance of its faces."""


class SceneSection(InputModel):
    """What shades the roof and the modules, besides the surfaces of the building model."""

    boxes: Annotated[tuple[ObstacleBox, ...], Key("obstacles", role=Role.QUOTED_WORK)] = ()
    """Near shading: plant rooms, chimneys and nearby buildings. Each has its south-west corner
    `x_m` and `y_m`, `length_m` to the east, `width_m` to the north and `height_m`. It may have
    `name`, `base_m`, `rotation` and `reflectance`."""
    horizon: Annotated[
        tuple[tuple[_Azimuth, _Elevation], ...], Key("horizon", role=Role.EXTERNAL)
    ] = ()
    """Far shading: the horizon line, as pairs of azimuth and elevation in degrees, like
    `[[90, 12], [180, 4], [270, 0]]`."""
