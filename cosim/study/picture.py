"""What a results folder keeps of a case's roof, so that the report can draw it."""

import io
from functools import cache
from pathlib import Path

import numpy as np
from pydantic import TypeAdapter

from cosim.scene.geometry import Geometry
from cosim.scene.layout import Layout
from cosim.study.hours import loading

ROOF = "roof.npz"


def pack_roof(layout: Layout, module_kwh: np.ndarray) -> bytes:
    geometry = np.frombuffer(_json().dump_json(layout.geometry), np.uint8)
    np.savez_compressed(
        packed := io.BytesIO(), geometry=geometry, corners=layout.corners, kwh=module_kwh
    )
    return packed.getvalue()


def read_roof(path: Path) -> tuple[Geometry, np.ndarray, np.ndarray]:
    """The geometry, the modules' corners, and each module's AC energy [kWh]."""
    with loading(path), np.load(path) as stored:
        geometry = _json().validate_json(stored["geometry"].tobytes())
        return geometry, stored["corners"], stored["kwh"]


@cache
def _json() -> TypeAdapter[Geometry]:
    return TypeAdapter(Geometry)
