"""Notes and warnings on modules, PCMs and other catalog entries."""

from cosim.diagnostics.message import Code, note


class CatalogCode(Code):
    """Modules and materials."""

    CEC_CELL_LAYOUT_ASSUMED = note(
        "cec_cell_layout_assumed",
        "The CEC table doesn't say how the module's cells are wired, so "
        'module.cell_layout = "{cell_layout}" is assumed.',
        key="module.cell_layout",
    )
    CEC_BIFACIALITY_ASSUMED = note(
        "cec_bifaciality_assumed",
        "The CEC table marks this module as bifacial but gives no bifaciality factor, so "
        "module.bifaciality = {bifaciality:g} is assumed.",
        key="module.bifaciality",
    )
    PAN_DATASHEET_FITTED = note(
        "pan_datasheet_fitted",
        "The module's model is fitted to the datasheet values in {file}. The file's own diode "
        "parameters, low-irradiance data and IAM table aren't used.",
        key="array.module",
    )
    PAN_LAMINATE_ASSUMED = note(
        "pan_laminate_assumed",
        'module.laminate = "{laminate}" is assumed for {file}.',
        key="module.laminate",
    )
    PAN_VOC_COEFFICIENT_ASSUMED = note(
        "pan_voc_coefficient_assumed",
        "{file} has no muVocSpec, so module.v_oc_pct_k = {v_oc_pct_k:.2f} is assumed.",
        key="module.v_oc_pct_k",
    )
    PAN_BYPASS_DIODES_ASSUMED = note(
        "pan_bypass_diodes_assumed",
        "{file} has no NDiode from 1 to 6, so module.bypass_diodes = {count:.0f} is assumed.",
        key="module.bypass_diodes",
    )
    PAN_NAMEPLATE_DIFFERS = note(
        "pan_nameplate_differs",
        "{file} gives a nameplate power of {nameplate_w:g} W, but Vmp x Imp = {power_w:.1f} W "
        "is used.",
        key="module.i_mp",
    )
