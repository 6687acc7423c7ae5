"""Modules and inverters from PVsyst's .PAN and .OND text files."""

import math
import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from cosim.catalog.frozen import FrozenDict, frozen
from cosim.errors import InputError
from cosim.io.decoding import decode, read_bytes

_KINDS = {"pvModule": "a module (.PAN)", "pvGInverter": "a grid inverter (.OND)"}
_THIN_FILM = re.compile("cdte|cis|cigs|asi", re.IGNORECASE)
_GLASS_GLASS = re.compile("(double|dual).?glass|back glass|glass ?[-/][^']*glass", re.IGNORECASE)
_V_OC_TO_POWER_COEFFICIENT = 0.8  # assumed ratio of the two temperature coefficients


@dataclass(frozen=True)
class PanModule:
    """A module as a .PAN file gives it."""

    values: Mapping[str, Any]
    """Its datasheet, by the fields and in the units of `Module`."""
    nameplate_w: float
    gives_v_oc_coefficient: bool
    gives_bypass_diodes: bool


@dataclass(frozen=True)
class OndInverter:
    """An inverter as an .OND file gives it. All powers are in W."""

    p_ac_max: float
    curve_dc: tuple[float, ...]
    """DC power at each point of the efficiency curve, starting at the threshold."""
    curve_ac: tuple[float, ...]
    p_night: float
    """Consumption at night."""


def is_file(name: str) -> bool:
    """Whether the name of a module or an inverter is the path of a PVsyst file."""
    return name.lower().endswith((".pan", ".ond"))


def module(name: str) -> PanModule:
    """The datasheet in a .PAN file."""
    pan = _read(name, "pvModule")
    if (_number(name, pan, "GRef", 1000), _number(name, pan, "TRef", 25)) != (1000, 25):
        raise InputError(f"{name}: GRef and TRef must be 1000 W/m² and 25 °C.")
    commercial = _block(pan, "PVObject_Commercial")
    width, length = sorted(_positive(name, commercial, key) for key in ("Width", "Height"))
    v_oc, i_sc = _positive(name, pan, "Voc"), _positive(name, pan, "Isc")
    power_pct_k = _number(name, pan, "muPmpReq")
    v_oc_pct_k = _number(name, pan, "muVocSpec", 0) / 10 / v_oc  # from mV/K
    bifaciality = _number(name, pan, "BifacialityFactor", 0)
    is_thin_film = _THIN_FILM.search(str(pan.get("Technol")))
    is_half_cut = "Twin" in str(pan.get("SubModuleLayout")) or pan.get("NCelP") == 2
    wafer_layout = "half-cut" if is_half_cut else "full"
    glass_back = bifaciality or is_thin_film or _GLASS_GLASS.search(str(commercial))
    values: dict[str, Any] = {
        "v_mp": _positive(name, pan, "Vmp"),
        "i_mp": _positive(name, pan, "Imp"),
        "v_oc": v_oc,
        "i_sc": i_sc,
        "cells_in_series": _positive(name, pan, "NCelS"),
        "power_pct_k": power_pct_k,
        "v_oc_pct_k": v_oc_pct_k or _V_OC_TO_POWER_COEFFICIENT * power_pct_k,
        "i_sc_pct_k": _number(name, pan, "muISC") / 10 / i_sc,  # from mA/K
        "length_m": length,
        "width_m": width,
        "laminate": "glass-glass" if glass_back else "glass-polymer",
        "bifaciality": bifaciality,
        "cell_layout": "strips" if is_thin_film else wafer_layout,
        "bypass_diodes": min(max(_number(name, pan, "NDiode", 3), 1), 6),
    }
    return PanModule(
        values=FrozenDict(values),
        nameplate_w=_number(name, pan, "PNom", values["v_mp"] * values["i_mp"]),
        gives_v_oc_coefficient=bool(pan.get("muVocSpec")),
        gives_bypass_diodes=pan.get("NDiode") == values["bypass_diodes"],
    )


def inverter(name: str) -> OndInverter:
    """The inverter in an .OND file, at its nominal voltage and limited to its nominal power."""
    ond = _read(name, "pvGInverter")
    converter = _block(ond, "Converter")
    p_ac_max = 1000 * _positive(name, converter, "PNomConv")
    key = _curve_key(name, converter)
    profile = _block(converter, key)
    points = [_numbers(v) for k, v in profile.items() if k.startswith("Point_") and v != [0, 0]]
    if not points or any(len(point) != 2 for point in points):
        raise InputError(f"{name}: the efficiency curve {key} needs points of DC and AC power.")
    start = max([_number(name, converter, "PSeuil", 0), *(dc for dc, ac in points if ac == 0)])
    points = [[start, 0], *(point for point in points if point[0] > start)]
    if not all(a[0] < b[0] and a[1] < b[1] <= b[0] for a, b in pairwise(points)):
        raise InputError(f"{name}: the points of {key} must rise, with no more AC power than DC.")
    if not 0.2 < points[-1][1] / p_ac_max < 5:
        raise InputError(f"{name}: {key} [W] doesn't match PNomConv = {p_ac_max / 1000:g} kW.")
    curve_dc, curve_ac = zip(*points, strict=True)
    return OndInverter(p_ac_max, curve_dc, curve_ac, _number(name, ond, "Night_Loss", 0))


def _curve_key(name: str, converter: dict[str, Any]) -> str:
    """The curve nearest the nominal voltage. Beside three curves, a single one is often stale."""
    volts = _numbers(converter.get("VNomEff"))
    if len(volts) != 3 or "ProfilPIOV2" not in converter:
        return "ProfilPIO"
    nominal = _number(name, converter, "VmppNom", 0) or volts[1]
    return f"ProfilPIOV{1 + min(range(3), key=lambda i: abs(volts[i] - nominal))}"


def _block(parent: dict[str, Any], key: str) -> dict[str, Any]:
    return block if isinstance(block := parent.get(key), dict) else {}


def _numbers(value: Any) -> list[float]:
    """The numbers in a list, or none if it holds anything else."""
    items = value if isinstance(value, list) else [value]
    return items if all(isinstance(x, int | float) and math.isfinite(x) for x in items) else []


def _number(name: str, block: dict[str, Any], key: str, default: float | None = None) -> float:
    value = default if block.get(key) in (None, "") else block[key]
    if value is None:
        raise InputError(f"{name} has no {key}. Fill it in with PVsyst, and save the file again.")
    if len(_numbers(value)) != 1:
        raise InputError(f"{name}: {key} = {value} is not a number.")
    return float(value)


def _positive(name: str, block: dict[str, Any], key: str) -> float:
    if (value := _number(name, block, key)) <= 0:
        raise InputError(f"{name}: {key} = {value:g} must be above 0.")
    return value


def _read(name: str, kind: str) -> dict[str, Any]:
    """The file's keys, in a read-only dict for each block."""
    path = Path(name)
    return _parse(read_bytes(path), path, kind)


@lru_cache(maxsize=256)  # by content, since an edit may keep a file's size and time
def _parse(data: bytes, path: Path, kind: str) -> dict[str, Any]:
    from pvlib.iotools import read_panond  # slow, and most runs never need it

    text = ""
    try:
        text = decode(data, path)
    except InputError:
        if b"PVObject_=" in data:  # damaged text; a binary file gets the advice below
            raise
    if not data.strip():
        raise InputError(f"{path} is empty.")
    if not (head := re.search(r"^PVObject_ *= *(\w+)", text, re.MULTILINE)):
        raise InputError(
            f"{path} is not a PVsyst text file. If it is in the binary format of PVsyst before "
            "6.40, open it in a later version and save it again."
        )
    if head[1] != kind:
        raise InputError(f"{path} describes {_KINDS.get(head[1], head[1])}, not {_KINDS[kind]}.")
    # pvlib reads only from a file, trips over blank lines and skips the last line.
    lines = [_with_decimal_points(line) for line in text[head.start() :].split("\n") if "=" in line]
    with TemporaryDirectory() as folder, suppress(IndexError):
        (copy := Path(folder, "copy")).write_text("\n".join([*lines, "End"]), encoding="utf-8")
        parsed = _block(read_panond(copy, encoding="utf-8"), "PVObject_")
        if parsed and re.search("^End of PVObject", text, re.MULTILINE):
            return frozen(parsed)
    raise InputError(f"{path} is cut short or has lost its indents. Save it again from PVsyst.")


def _with_decimal_points(line: str) -> str:
    """A line with decimal points. A comma may also separate a list: their count tells which."""
    key, _, value = line.expandtabs(2).partition("=")
    value = value.strip().rstrip(",")
    count = 2 if "Point_" in key else 3 if "VNomEff" in key else 1
    if value.count(",") == 2 * count - 1:
        value = re.sub(r"(\d+),(\d+)", r"\1.\2", value)
    return f"{key}={value}"
