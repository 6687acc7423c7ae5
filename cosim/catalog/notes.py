"""Notes on what was assumed for a module that comes from the CEC table or a .PAN file."""

from collections.abc import Iterator, Mapping
from pathlib import Path

from cosim.catalog import CUSTOM, Module, cec, groups, pvsyst
from cosim.diagnostics import Note
from cosim.diagnostics.codes.catalog import CatalogCode

_NAMEPLATE_TOLERANCE = 0.01


def module_notes(name: str, overrides: Mapping[str, object] | None = None) -> tuple[Note, ...]:
    """What was assumed for the named module, except for the fields that `overrides` gives."""
    if pvsyst.is_file(name):
        notes = _pan_notes(name)
    elif name.strip().lower() in (CUSTOM, *groups(Module)):
        return ()
    else:
        notes = _cec_notes(name)
    overridden = {
        f"module.{field}" for field, value in (overrides or {}).items() if value is not None
    }
    return tuple(note for note in notes if note.key not in overridden)


def _cec_notes(name: str) -> Iterator[Note]:
    if values := cec.module(name):
        yield Note(CatalogCode.CEC_CELL_LAYOUT_ASSUMED, cell_layout=values["cell_layout"])
        if values["bifaciality"]:
            yield Note(CatalogCode.CEC_BIFACIALITY_ASSUMED, bifaciality=values["bifaciality"])


def _pan_notes(path: str) -> Iterator[Note]:
    pan, file = pvsyst.module(path), Path(path).name
    values = pan.values
    yield Note(CatalogCode.PAN_DATASHEET_FITTED, file=file)
    yield Note(CatalogCode.PAN_LAMINATE_ASSUMED, file=file, laminate=values["laminate"])
    if not pan.gives_v_oc_coefficient:
        yield Note(
            CatalogCode.PAN_VOC_COEFFICIENT_ASSUMED, file=file, v_oc_pct_k=values["v_oc_pct_k"]
        )
    if not pan.gives_bypass_diodes:
        yield Note(CatalogCode.PAN_BYPASS_DIODES_ASSUMED, file=file, count=values["bypass_diodes"])
    power_w = values["v_mp"] * values["i_mp"]
    if abs(pan.nameplate_w / power_w - 1) > _NAMEPLATE_TOLERANCE:
        yield Note(
            CatalogCode.PAN_NAMEPLATE_DIFFERS,
            file=file,
            nameplate_w=pan.nameplate_w,
            power_w=power_w,
        )
