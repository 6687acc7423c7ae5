"""The diode against pvlib and against datasheets."""

import numpy as np
import pvlib
import pytest

from cosim import catalog
from cosim.catalog import cec
from cosim.physics.diode import max_power
from cosim.pv.fit import fit_diode, power_coefficient
from cosim.pv.iv_curves import iv_curve

MODULES = list(catalog.groups(catalog.Module))
NAMEPLATE_W = dict(
    zip(MODULES, [345, 350, 500, 450, 130, 121, 10, 420, 490, 480, 650, 700], strict=True)
)


@pytest.mark.parametrize("name", MODULES)
def test_diode_follows_pvlib(name):
    diode = fit_diode(catalog.get(catalog.Module, name))
    irradiance, temp = (
        a.ravel() for a in np.meshgrid([2.0, 20, 200, 600, 1300], [-20.0, 25, 50, 85])
    )
    shared = ["alpha_sc", "a_ref", "I_L_ref", "I_o_ref", "R_s", "EgRef", "dEgdT"]
    circuit = pvlib.pvsystem.calcparams_desoto(
        irradiance, temp, R_sh_ref=1 / diode.G_sh_ref, **{key: diode[key] for key in shared}
    )
    expected = pvlib.pvsystem.singlediode(*circuit, method="brentq")["p_mp"]
    simulated = [max_power(diode, *point) for point in zip(irradiance, temp, strict=True)]
    assert simulated == pytest.approx(list(expected), rel=1e-3)


@pytest.mark.parametrize("name", MODULES)
@pytest.mark.parametrize("model", ["single-diode", "linear"])
def test_module_meets_its_datasheet(name, model):
    module = catalog.get(catalog.Module, name)
    diode = fit_diode(module, model)
    assert max_power(diode, 1000.0, 25.0) == pytest.approx(NAMEPLATE_W[name], rel=0.01)
    assert power_coefficient(diode) == pytest.approx(module.power_pct_k, abs=0.03)


@pytest.mark.parametrize("name", MODULES[:4])
def test_type94_meets_its_fitting_conditions(name):
    module = catalog.get(catalog.Module, name)
    curve = iv_curve(fit_diode(module, "type94"), 1000, 25, count=2001)
    assert curve.points["v_oc"] == pytest.approx(module.v_oc, rel=1e-3)
    assert curve.points["i_sc"] == pytest.approx(module.i_sc, rel=1e-3)
    at_rated_voltage = np.interp(module.v_mp, curve.voltage, curve.current)
    assert at_rated_voltage == pytest.approx(module.i_mp, rel=2e-3)


def test_a_sample_of_the_cec_table_meets_its_datasheets():
    table = pvlib.pvsystem.retrieve_sam("CECMod")
    for name in np.random.default_rng(0).choice(cec.search("CECMod", ""), 100):
        diode = fit_diode(catalog.get(catalog.Module, name))
        assert max_power(diode, 1000.0, 25.0) == pytest.approx(table[name]["STC"], rel=0.01), name
        assert power_coefficient(diode) == pytest.approx(table[name]["gamma_r"], abs=0.03), name


def test_editing_a_fitted_diode_does_not_change_later_fits():
    module = catalog.get(catalog.Module, "spr-x21-345")
    fit_diode(module).I_L_ref = 0
    assert max_power(fit_diode(module), 1000.0, 25.0) == pytest.approx(345, abs=0.1)


def test_linear_model_gives_the_experiments_point():
    diode = fit_diode(catalog.get(catalog.Module, "na-e130l5"), "linear")
    assert max_power(diode, 843.0, 61.4) == pytest.approx(100.0, abs=0.1)
    assert max_power(diode, 843.0, 40.3) == pytest.approx(105.6, abs=0.1)


def test_doubled_temperature_term_about_doubles_the_coefficient():
    # The study's powers fall by 0.67 %/K, where the datasheet has 0.31.
    diode = fit_diode(catalog.get(catalog.Module, "spr-x21-345"), double_temperature=True)
    assert power_coefficient(diode) == pytest.approx(-0.67, abs=0.05)


def test_losses_and_inverter(days):
    lossless, lossy = (days(array__losses_pct=pct).summary for pct in (0, 10))
    assert lossy["dc_kwh"] == pytest.approx(0.9 * lossless["dc_kwh"])
    assert lossy["ac_kwh"] / lossy["dc_kwh"] == pytest.approx(0.96, abs=0.005)
    clipped = days(array__dc_ac_ratio=2).timeseries["p_ac"].max()
    assert clipped == pytest.approx(18 * 344.946 / 2)


def test_cec_inverter_follows_pvlib(days):
    name = "SMA_America__SB2500HFUS_30__240V_"
    series = days(array__inverter=name, array__count=8, output__timeseries_minutes=10).timeseries
    inverter = pvlib.pvsystem.retrieve_sam("CECInverter")[name]
    expected = pvlib.inverter.sandia(inverter["Vdco"], series["p_dc"], inverter)
    assert series["p_ac"].to_numpy() == pytest.approx(expected.to_numpy())
