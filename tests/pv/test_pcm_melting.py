"""Measured enthalpy curves, as people save them."""

import numpy as np
import pytest
from scipy.stats import norm

from cosim.catalog import Pcm
from cosim.diagnostics.codes.pv import PvCode
from cosim.errors import InputError
from cosim.pv.pcm_melting import melting_curve

# 2 kJ/(kg K), and 150 kJ/kg from 25 to 28 °C.
TEMP, ENTHALPY = np.array([10, 25, 28, 45.0]), np.array([0, 30, 186, 220.0])


@pytest.fixture
def read(tmp_path):
    def read(heading, *columns, separator=","):
        rows = (separator.join(map(str, row)) for row in zip(*columns, strict=True))
        (path := tmp_path / "wax.csv").write_text("\n".join([heading, *rows]), encoding="utf-8")
        return melting_curve(Pcm(enthalpy_file=str(path), specific_heat_kj_kgk=3))

    return read


@pytest.mark.parametrize(
    ("heading", "columns"),
    [
        ("temperature,enthalpy", (TEMP, ENTHALPY)),
        ("h [J/g],T [°C]", (ENTHALPY[::-1] - 400, TEMP[::-1])),
        ("temp_k,enthalpy_j_kg", (TEMP + 273.15, 1000 * ENTHALPY)),
        ("T,h\n°F,Btu/lb", (1.8 * TEMP + 32, ENTHALPY / 2.326)),
        ("Θερμοκρασία (°C),Ενθαλπία (Wh/kg)", (TEMP, ENTHALPY / 3.6)),
        ("T (°C),cp (kJ/kg K),H (kJ kg⁻¹)", (TEMP, 0 * TEMP + 2, ENTHALPY)),
        ("T,h cooling (kJ/kg),h heating (kJ/kg)", (TEMP, 0.9 * ENTHALPY, ENTHALPY)),
    ],
)
def test_names_units_and_order(read, heading, columns):
    curve = read(heading, *columns)
    assert curve.range_c == pytest.approx((25, 28), abs=0.01)
    assert (curve.solid_kj_kgk, curve.liquid_kj_kgk) == pytest.approx((2, 2), abs=0.01)
    assert curve.latent_kj_kg(26.5) == pytest.approx(150, abs=0.1)


def test_a_calorimeters_noisy_run_keeps_its_shape(read):
    temp = np.linspace(0, 60, 6001)
    molten = 0.2 * norm.cdf(temp, 17, 1) + 0.8 * norm.cdf(temp, 29, 1.5)
    noise = np.random.default_rng(0).normal(0, [[0.02], [0.1]], (2, len(temp)))
    enthalpy = 1.8 * temp + molten * (160 + 0.6 * (temp - 29))
    curve = read("T,h", temp + noise[0], enthalpy + noise[1])
    assert np.interp(temp, curve.temp, curve.melt) == pytest.approx(molten, abs=0.02)
    assert curve.latent_kj_kg(29) == pytest.approx(160, rel=0.02)


def test_a_pure_substance_melts_at_one_temperature(read):
    curve = read("T,h", [10, 28, 28, 45], [0, 36, 276, 310])
    assert curve.range_c == pytest.approx((28, 28), abs=0.01)
    assert curve.latent_kj_kg(28) == pytest.approx(240, abs=0.1)


def test_a_curve_that_stops_in_mid_melt_is_noted(read):
    curve = read("T,h", TEMP[:3], ENTHALPY[:3])
    assert curve.liquid_kj_kgk == 3
    (warning,) = (note for note in curve.notes if note.is_warning)
    assert warning.code is PvCode.ENTHALPY_CURVE_TRUNCATED
    assert warning.values["is_hot_end"]


def test_a_note_tells_which_units_were_assumed(read):
    note = read("T (K),h", TEMP + 273.15, ENTHALPY).notes[0]
    assert note.code is PvCode.ENTHALPY_FILE_READ
    assert (note.values["temp_unit"], note.values["temp_unit_is_assumed"]) == ("K", False)
    assert note.values["enthalpy_unit_is_assumed"]


def test_a_cached_curve_cannot_be_edited(read):
    with pytest.raises(ValueError, match="read-only"):
        read("T,h", TEMP, ENTHALPY).temp[0] = 0


@pytest.mark.parametrize(
    ("heading", "columns", "cause"),
    [
        ("T,h", (TEMP, [2, 60, 40, 2]), "must rise"),
        ("T,h", ([*TEMP, 24, 21, 10], [*ENTHALPY, 178, 22, 0]), "one heating run"),
        ("T,h", (TEMP, [0, 0, 150, 150]), "includes the sensible heat"),
        ("T,h", (TEMP, 1000 * ENTHALPY), "enthalpy's unit"),
        ("T,h", (TEMP + 273.15, ENTHALPY), "temperature's unit"),
        ("T,h", (TEMP, 2 * TEMP), "covers the melting"),
        ("T,h", ([0, 10, 12, 40, 42, 60], [0, 30, 130, 140, 240, 294]), "flatter than a mixture"),
        ("T,h (kJ/mol)", (TEMP, ENTHALPY), "must be one of"),
        ("T,enthalpy_kj_l", (TEMP, ENTHALPY), "must be one of"),
        ("T,cp (kJ/kg K)", (TEMP, ENTHALPY), "needs one column"),
        ("T,h1,h2", (TEMP, ENTHALPY, ENTHALPY), "needs one column"),
        ("T,h", ([20], [5]), "two temperatures"),
    ],
)
def test_an_implausible_curve_is_refused(read, heading, columns, cause):
    with pytest.raises(InputError, match=f"wax.csv.*{cause}"):
        read(heading, *columns)
