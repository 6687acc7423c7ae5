import pytest

from cosim import catalog
from cosim.catalog import Module, cec
from cosim.catalog.notes import module_notes
from cosim.diagnostics.codes.catalog import CatalogCode
from cosim.physics.diode import max_power
from cosim.pv.fit import fit_diode, power_coefficient

CURRENT = {
    "108hc-420": (420, 0),
    "lr7-54hvh-490m": (490, 0),
    "lr7-54hvd-480m": (480, 0.7),
    "jkm650n-bdv": (650, 0.82),
    "rsm132-700bhdg": (700, 0.85),
}


@pytest.mark.parametrize("name", CURRENT)
def test_current_modules_give_their_nameplate_power(name):
    module, (power_w, bifaciality) = catalog.get(Module, name), CURRENT[name]
    diode = fit_diode(module)
    # Datasheets round Vmp and Imp, whose product is then a watt or so off.
    assert max_power(diode, 1000.0, 25.0) == pytest.approx(power_w, rel=0.003)
    assert power_coefficient(diode) == pytest.approx(module.power_pct_k, abs=0.001)
    assert module.bifaciality == bifaciality
    assert module_notes(name, {}) == ()


def test_bifacial_cec_modules_have_a_stated_bifaciality():
    names = [name for name in cec.search("CECMod", "Prism") if cec.module(name)["bifaciality"]]
    module = catalog.get(Module, names[0])
    assert (module.bifaciality, module.laminate) == (0.7, "glass-glass")
    notes = {note.code: note.values for note in module_notes(names[0], {"bifaciality": None})}
    assert notes[CatalogCode.CEC_BIFACIALITY_ASSUMED] == {"bifaciality": 0.7}
    (note,) = module_notes(names[0], {"bifaciality": 0})
    assert note.code is CatalogCode.CEC_CELL_LAYOUT_ASSUMED


@pytest.mark.parametrize(
    ("text", "layout", "cells"),
    [
        ("Q.PEAK DUO BLK-G5 300", "half-cut", 60),
        ("JKM410M-72HL", "half-cut", 72),
        ("SPR-390E-WHT-D", "full", 128),
        ("FS-6435A", "strips", 264),
    ],
)
def test_cell_layout_of_cec_modules(text, layout, cells):
    module = catalog.get(Module, cec.search("CECMod", text)[0])
    assert (module.cell_layout, module.cells_in_series, module.bifaciality) == (layout, cells, 0)
    assert max_power(fit_diode(module), 1000.0, 25.0) == pytest.approx(module.power_w, rel=1e-3)
