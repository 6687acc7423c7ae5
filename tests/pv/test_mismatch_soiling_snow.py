"""Mismatch, soiling and snow; and the whole yield against NREL's System Advisor Model."""

import numpy as np
import pvlib
import pytest
from PySAM import Pvsamv1

import cosim
from cosim import catalog
from cosim.diagnostics import Note
from cosim.diagnostics.codes.simulation import SimulationCode
from cosim.paths import WEATHER
from cosim.pv.mismatch import SHADE_IRRADIANCE_RATIOS, mismatch_factors
from cosim.simulation.exports.standalone_array import StandaloneArray, serialize_array
from cosim.weather.model import EpwExtras
from tests.notes import values_of

FIELD = {"building__length_m": 100, "building__width_m": 100, "array__modules_per_string": 12}


def power_fraction(cells, layout="full", kinds=(0,), per_string=1, per_tracker=None):
    """The share of the unshaded power, where shaded cells get a tenth of the light."""
    module = catalog.get(catalog.Module, "spr-x21-345", {"cell_layout": layout})
    lit = np.ones((max(kinds) + 1, 1, 6, 12))
    lit[0, 0][cells] = 0
    factors = mismatch_factors(module, lit, np.array(kinds), per_string, per_tracker)[0]
    return factors[list(SHADE_IRRADIANCE_RATIOS).index(0.1)] * (0.1 + 0.9 * lit[list(kinds)].mean())


@pytest.mark.parametrize(
    ("cells", "layout", "share"),
    [
        (np.s_[0, :], "full", 2 / 3),  # one substring is bypassed
        (np.s_[0, 0], "full", 2 / 3),  # by one cell as by many
        (np.s_[:, 0], "full", 0.1),  # all substrings carry the shaded cells' current
        (np.s_[:, 0], "half-cut", 0.55),  # but the other half still works
        (np.s_[:, 0], "strips", 1 - 0.9 / 12),
    ],
)
def test_one_modules_power_follows_its_bypass_diodes(cells, layout, share):
    # A current-limited substring's higher voltage and a diode's drop are each a few per cent.
    assert power_fraction(cells, layout) == pytest.approx(share, abs=0.05)


def test_optimisers_and_separate_trackers_protect_unshaded_modules():
    shaded, kinds = np.s_[:, :3], (0, 0, 0, 1, 1, 1, 1, 1, 1, 1, 1, 1)
    wirings = ((1, 1), (6, 1), (6, 2))
    optimisers, apart, parallel = (
        power_fraction(shaded, "full", kinds, *wiring) for wiring in wirings
    )
    assert optimisers == pytest.approx(0.75 + 0.25 * 0.1, abs=0.01)
    assert apart == pytest.approx(0.75, abs=0.02)
    assert parallel == pytest.approx(0.55, abs=0.02)


def sam_specific_yield(ratio, portrait, rows):
    """kWh/kWp of rows of twelve modules, each a string, with our losses and inverter."""
    cec, model = (
        pvlib.pvsystem.retrieve_sam("CECMod")["SunPower_SPR_X21_345"],
        Pvsamv1.default("FlatPlatePVNone"),
    )
    names = "a_ref Adjust alpha_sc beta_oc I_L_ref I_mp_ref I_o_ref I_sc_ref N_s R_s R_sh_ref T_NOCT V_mp_ref V_oc_ref"  # noqa: E501
    values = {f"cec_{name.lower()}": cec[name] for name in names.split()} | {
        "solar_resource_file": str(WEATHER / "chania.epw"), "use_wf_albedo": 0,
        "albedo": [0.4] * 12,
        "cec_area": cec["A_c"], "cec_is_bifacial": 0, "module_aspect_ratio": 1.559 / 1.046,
        "cec_module_length": 1.559, "cec_module_width": 1.046, "inverter_model": 1,
        "inv_ds_paco": rows * 12 * 345 / 1.1, "inv_ds_eff": 96, "inv_ds_pnt": 0, "inv_ds_pso": 0,
        "inv_ds_vdco": 57 * 12, "inv_ds_vdcmax": 3000, "mppt_low_inverter": 1,
        "mppt_hi_inverter": 3000, "inverter_count": 1, "inv_tdc_ds": [[1500, 90, 0]],
        "system_capacity": rows * 12 * 0.345, "acwiring_loss": 0,
    }  # fmt: skip
    field = {
        "nstrings": rows, "modules_per_string": 12, "tilt": 30, "azimuth": 180, "track_mode": 0,
        "gcr": ratio, "shade_mode": int(rows > 1), "mod_orient": int(not portrait), "nmodx": 12,
        "nmody": 1, "soiling": [0] * 12, "mismatch_loss": 8.7, "diodeconn_loss": 0,
        "dcwiring_loss": 0,
    }  # fmt: skip
    for key, value in (values | {f"subarray1_{k}": v for k, v in field.items()}).items():
        model.value(key, value)
    model.execute()
    return model.Outputs.annual_energy / (rows * 12 * 0.345)


@pytest.mark.parametrize("orientation", ["landscape", "portrait"])
def test_tight_rows_lose_what_they_do_in_sam(year, orientation):
    rows = FIELD | {"array__count": 120, "array__rows": 10, "array__orientation": orientation}
    loose, tight = (year(**rows, array__ground_cover_ratio=r).summary for r in (0.4, 0.7))
    sam_yields = [sam_specific_yield(ratio, orientation == "portrait", 10) for ratio in (0.4, 0.7)]
    assert tight["ac_kwh"] / loose["ac_kwh"] == pytest.approx(
        sam_yields[1] / sam_yields[0], abs=0.015
    )


def test_landscape_half_cut_cells_and_optimisers_reduce_mismatch(year):
    def summary(**values):
        return year(array__ground_cover_ratio=0.7, array__rows=3, **values).summary

    portrait = summary(array__orientation="portrait")
    lost = portrait["mismatch_loss_pct"]
    assert 0 < summary()["mismatch_loss_pct"] < 0.6 * lost
    assert (
        summary(array__orientation="portrait", module__cell_layout="half-cut")["mismatch_loss_pct"]
        < 0.7 * lost
    )
    assert (
        summary(array__orientation="portrait", array__wiring="optimisers")["mismatch_loss_pct"]
        < lost
    )
    film = summary(array__orientation="portrait", module__cell_layout="strips")
    assert (
        film["mismatch_loss_pct"] == 0 and film["shade_loss_pct"] == portrait["shade_loss_pct"] > 2
    )
    assert portrait["dc_kwh"] == pytest.approx(film["dc_kwh"] * (1 - lost / 100))


def test_a_bifacial_module_gains_from_rear_irradiance(year):
    mono, both = (year(roof__coating="sikalastic", module__bifaciality=b).summary for b in (0, 0.7))
    rear_share = both["poa_back_kwh_m2"] / both["poa_kwh_m2"]
    gain = both["dc_at_25c_kwh"] / mono["dc_at_25c_kwh"] - 1
    assert gain == pytest.approx(0.7 * rear_share, rel=0.05)  # less reflection, better low light


def test_soiling_goes_by_month_and_replaces_its_part_of_the_losses(year):
    clean, dusty = year(), year(array__soiling_pct=(0, 0, 0, 0, 0, 0, 10, 0, 0, 0, 0, 0))
    ratio = dusty.monthly["dc_kwh"] / clean.monthly["dc_kwh"] * 0.98
    # The dirty cells are 2.5 K cooler, which at 0.3 %/K gives back 0.75 %.
    assert list(ratio) == pytest.approx([1] * 6 + [0.9 * 1.0075] + [1] * 5, abs=0.005)
    assert year(array__soiling_pct=3, array__losses_pct=5).summary[
        "soiling_loss_pct"
    ] == pytest.approx(3)


def test_snow_covers_the_modules_until_it_slides_off(scenario):
    chania = cosim.load_weather("chania")
    days = chania.data.index.day_of_year
    extras = EpwExtras(
        hourly=chania.data[[]].assign(snow_depth=np.where(days.isin([11, 12, 13]), 20.0, 0))
    )
    frozen = chania.data.assign(temp_air=np.where(days == 11, -20.0, chania.data["temp_air"]))
    weather = cosim.Weather(chania.site, frozen, extras=extras)
    period = {"simulation__start": "01-10", "simulation__end": "01-13"}
    covered, cleared = (
        cosim.run_case(scenario(**period, array__snow=s), weather) for s in (True, False)
    )
    ratio = (
        covered.timeseries["p_dc"].resample("D").sum()
        / cleared.timeseries["p_dc"].resample("D").sum()
    ).tolist()
    assert ratio[:2] == [1, 0] and ratio[3] == pytest.approx(1, abs=0.001)
    assert covered.summary["snow_loss_pct"] > 5
    assert Note(SimulationCode.SNOW_COVERS_MODULES) in covered.notes
    assert Note(SimulationCode.SNOW_COVERS_MODULES) not in cleared.notes


def test_soiling_also_reduces_a_collectors_heat(days):
    values = {"array__cooling": "pvt", "pvt__collector": "dedalos-1-7", "pvt__draw_l_day": 5000}
    clean, dirty = (days(array__soiling_pct=pct, **values).summary for pct in (0, 50))
    assert dirty["heat_collected_kwh"] < 0.6 * clean["heat_collected_kwh"]


def test_an_exported_array_keeps_its_soiling(case):
    def cells(poa_global, **values):
        return StandaloneArray(serialize_array(case(**values).array)).step(
            600, poa_global, 25, 2, 30
        )[:3]

    assert cells(800, array__soiling_pct=10) == pytest.approx(cells(720, array__soiling_pct=0))


def test_deep_shade_is_noted(days):
    roofed = {"x_m": -5, "y_m": -5, "length_m": 20, "width_m": 20, "height_m": 1, "base_m": 6}
    assert values_of(days(scene__boxes=[roofed]).notes, SimulationCode.DEEP_SHADE) == {
        "limit_pct": 25
    }
    assert values_of(days().notes, SimulationCode.DEEP_SHADE) is None
