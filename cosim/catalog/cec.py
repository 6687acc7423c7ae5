"""Modules and inverters of the California Energy Commission's tables, as pvlib ships them."""

import math
import re
from collections.abc import Mapping
from difflib import get_close_matches
from functools import cache
from typing import Any

from cosim.catalog.frozen import FrozenDict
from cosim.errors import InputError

_ASPECT_RATIO = 1.65  # assumed, for the rows that give an area but no sides
_BIFACIALITY = 0.7  # assumed: usual for PERC cells, and low for n-type ones


def _normalised(name: str) -> str:
    """Spellings that differ only in case and punctuation are one name."""
    return re.sub(r"[^a-z0-9]+", "", name.lower())


@cache
def _cec_table(name: str) -> tuple[Any, dict[str, str]]:
    """pvlib's table, with a column for each product, and those columns by normalised name."""
    from pvlib.pvsystem import retrieve_sam  # slow, and most runs never need it

    table = retrieve_sam(name)
    return table, {_normalised(column): column for column in table}


def _row(table_name: str, name: str) -> dict[str, Any] | None:
    table, names = _cec_table(table_name)
    column = name if name in table else names.get(_normalised(name))
    return table[column].to_dict() if column else None


def search(table_name: str, text: str) -> list[str]:
    """The names in "CECMod" or "CECInverter" that contain `text`."""
    return [name for key, name in _cec_table(table_name)[1].items() if _normalised(text) in key]


def nearest_name(table_name: str, name: str) -> str | None:
    """The name in "CECMod" or "CECInverter" that is most like this one, if any is."""
    names = _cec_table(table_name)[1]
    if containing := search(table_name, name):
        return containing[0]
    similar = get_close_matches(_normalised(name), names, 1)
    return names[similar[0]] if similar else None


@cache
def module(name: str) -> Mapping[str, Any] | None:
    """A module's datasheet, by the fields and in the units of `Module`. None if it isn't listed."""
    row = _row("CECMod", name)
    if row is None:
        return None
    # The table's sides are sometimes absent or at odds with its area, which rates the module.
    sides = sorted((row["Width"], row["Length"]))
    aspect = _ASPECT_RATIO if math.isnan(sum(sides)) else sides[1] / sides[0]
    layout = _cell_layout(row, name)
    glass_back = row["Bifacial"] or not row["Technology"].endswith("c-Si")
    values = {
        "v_mp": row["V_mp_ref"],
        "i_mp": row["I_mp_ref"],
        "v_oc": row["V_oc_ref"],
        "i_sc": row["I_sc_ref"],
        "cells_in_series": int(row["N_s"]) // (2 if layout == "half-cut" else 1),
        "power_pct_k": row["gamma_r"],
        "v_oc_pct_k": 100 * row["beta_oc"] / row["V_oc_ref"],
        "i_sc_pct_k": 100 * row["alpha_sc"] / row["I_sc_ref"],
        "noct_c": row["T_NOCT"],
        "length_m": math.sqrt(row["A_c"] * aspect),
        "width_m": math.sqrt(row["A_c"] / aspect),
        "laminate": "glass-glass" if glass_back else "glass-polymer",
        "bifaciality": _BIFACIALITY if row["Bifacial"] else 0,
        "cell_layout": layout,
    }
    return FrozenDict(values)


def _cell_layout(row: dict[str, Any], name: str) -> str:
    # Sunpreme's cells are wafers, though the table lists them as thin film.
    if not row["Technology"].endswith("c-Si") and not _normalised(name).startswith("sunpreme"):
        return "strips"
    # A silicon cell gives over 0.55 V, so a row with half of that counts half cells.
    # Other rows count them in pairs, and can't be told from whole cells.
    is_half_cut = row["N_s"] in (120, 144) and row["V_oc_ref"] / row["N_s"] < 0.45
    return "half-cut" if is_half_cut else "full"


@cache
def inverter(name: str) -> Mapping[str, Any]:
    """An inverter's coefficients for the Sandia model, by pvlib's names. Powers are in W."""
    row = _row("CECInverter", name)
    if row is None:
        nearest = nearest_name("CECInverter", name)
        hint = (
            f"Did you mean '{nearest}'?" if nearest else "Find one with `cosim list --search TEXT`."
        )
        raise InputError(f"'{name}' is not in the CEC table of inverters. {hint}")
    return FrozenDict(row)
