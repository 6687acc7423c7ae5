"""Light and shade against pvlib."""

import numpy as np
import pvlib
import pytest
from pvlib.bifacial import infinite_sheds

from cosim import load_weather
from cosim.scene.layout import Layout
from cosim.scene.light import roof_shade, row_light, shaded_fraction
from cosim.weather.timeline import make_timeline

ROWS = Layout(30, 180, 0.5, rows=100_000)


@pytest.fixture(scope="module")
def sky():
    return make_timeline(load_weather("chania"), step_minutes=30).sky


@pytest.mark.parametrize(("tilt", "azimuth"), [(30, 180), (60, 100), (0, 180)])
def test_a_lone_row_follows_perez(sky, tilt, azimuth):
    expected = pvlib.irradiance.get_total_irradiance(
        tilt, azimuth, sky.zenith, sky.azimuth, sky.dni, sky.ghi, sky.dhi, sky.dni_extra,
        albedo=0.8, model="perez",
    )["poa_global"]  # fmt: skip
    ours = row_light(sky, Layout(tilt, azimuth, 0.4, rows=1)).poa_global(0.8)
    assert ours.sum() == pytest.approx(np.nansum(expected), rel=0.002)


def test_row_shade_follows_pvlib(sky):
    up = (sky.zenith < 88) & (pvlib.irradiance.aoi(30, 180, sky.zenith, sky.azimuth) < 90)
    expected = pvlib.shading.shaded_fraction1d(
        sky.zenith[up], sky.azimuth[up], 90, 30, collector_width=1, pitch=2
    )
    assert expected.max() > 0.5
    assert shaded_fraction(sky, ROWS)[up] == pytest.approx(expected, abs=1e-6)


def test_reflected_light_follows_infinite_sheds(sky):
    def sheds(albedo):
        return infinite_sheds.get_irradiance(
            30, 180, sky.zenith, sky.azimuth, 0.5, 1, 2, sky.ghi, sky.dhi, sky.dni, albedo
        )

    light, white, black = row_light(sky, ROWS), sheds(1), sheds(0)
    # pvlib's sky is even there, and ours is brighter around the sun, which the rows shade more.
    for ours, face in ((light.from_roof, "poa_front"), (light.back_from_roof, "poa_back")):
        assert ours.sum() == pytest.approx(np.nansum(white[face] - black[face]), rel=0.1)


def test_the_rows_catch_what_the_roof_loses(sky):
    light = row_light(sky, ROWS)
    caught = 0.5 * (light.poa_global(0) + light.back)
    assert roof_shade(sky, ROWS).sum() == pytest.approx(caught.sum(), rel=0.02)


def test_incidence_losses_are_a_few_percent(sky):
    light = row_light(sky, Layout(30, 180, 0.4, rows=1))
    assert 0.96 < light.transmitted(0.2).sum() / light.poa_global(0.2).sum() < 0.985
