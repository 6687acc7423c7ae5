"""`roof.npz`: a case's roof geometry and modules, stored so that the report can draw them."""

import io
from functools import cache
from pathlib import Path

import numpy as np
from pydantic import TypeAdapter

from cosim.scene.geometry import Geometry
from cosim.scene.layout import ModuleLayout
from cosim.study.hourly_files import reading_numpy_file

ROOF_FILE = "roof.npz"


def pack_roof(layout: ModuleLayout, module_kwh: np.ndarray) -> bytes:
    """Return the content of `roof.npz`. `module_kwh` is each module's AC energy [kWh]."""
    geometry = np.frombuffer(_geometry_adapter().dump_json(layout.geometry), np.uint8)
    packed = io.BytesIO()
    np.savez_compressed(packed, geometry=geometry, corners=layout.corners, kwh=module_kwh)
    return packed.getvalue()


def read_roof(path: Path) -> tuple[Geometry, np.ndarray, np.ndarray]:
    """Return the geometry, the modules' corners [m], and each module's AC energy [kWh]."""
    with reading_numpy_file(path), np.load(path) as stored:
        geometry = _geometry_adapter().validate_json(stored["geometry"].tobytes())
        return geometry, stored["corners"], stored["kwh"]


@cache
def _geometry_adapter() -> TypeAdapter[Geometry]:
    return TypeAdapter(Geometry)
