"""Melting, against analytic solutions."""

import math

import pytest
from scipy.optimize import brentq

from cosim import catalog
from cosim.physics import pcm
from cosim.physics.diode import Diode
from cosim.physics.module import BACK, solve
from cosim.pv.pcm import Fins, pcm_layers

LATENT, SPECIFIC_HEAT, DENSITY, CONDUCTIVITY = 179e3, 2000, 820, 0.2  # RT27


def held_at(temp_wall, container="steel-box", fins=None, **values):
    """PCM at its melting point, with a wall that is held at a temperature and no other exchange."""
    sharp = {"melting_range_k": 0.01, "melting_point_c": 0.005, "expansion_per_k": 0}
    layers, store = pcm_layers(
        catalog.get(catalog.Module, "spr-x21-345"),
        catalog.get(catalog.Pcm, "rt27", sharp | values),
        catalog.get(catalog.Container, container, values),
        tilt=30,
        fins=fins,
    )
    for face in (layers.front, layers.back):
        face.area = face.emittance = 0
    layers.sink_slope[BACK], layers.sink_offset[BACK] = 1e9, -1e9 * temp_wall
    return pcm.ArrayWithPcm(layers=layers, pcm=store, diode=Diode(area_m2=1))


def melt(array, seconds, step_s=30.0):
    for _ in range(round(seconds / step_s)):
        pcm.conduct(array.pcm, array.layers)
        solve(array.layers, array.diode, 0.0, 0.0, 0.0, step_s)
    return pcm.melt_fraction(array.layers)


@pytest.mark.parametrize("hours", [2, 4, 6])
@pytest.mark.parametrize("step_s", [30.0, 600.0])
def test_melt_front_follows_stefan(hours, step_s):
    stefan = SPECIFIC_HEAT * 20 / LATENT
    root = brentq(lambda x: x * math.exp(x * x) * math.erf(x) - stefan / math.sqrt(math.pi), 0, 2)
    front_m = 2 * root * math.sqrt(CONDUCTIVITY / (DENSITY * SPECIFIC_HEAT) * hours * 3600)
    assert 0.04 * melt(held_at(20), hours * 3600, step_s) == pytest.approx(front_m, rel=0.02)


def test_tube_melts_inwards_as_a_cylinder():
    # The quasi-steady solution, which holds as the Stefan number (0.01 here) goes to 0.
    solid = 0.25
    seconds = (
        DENSITY * LATENT * 0.01**2 / (4 * CONDUCTIVITY) * (1 - solid + solid * math.log(solid))
    )
    molten = melt(held_at(1, "copper-tubes"), seconds)
    assert molten == pytest.approx(1 - solid, rel=0.02)


def test_convection_and_fins_speed_melting():
    still = melt(held_at(20), 3600)
    assert melt(held_at(20, expansion_per_k=8e-4), 3600) > 1.3 * still
    assert melt(held_at(20, fins=Fins(0.02, 0.001)), 3600) > 1.3 * still


@pytest.mark.parametrize(("hysteresis_k", "molten"), [(0, 0), (3, 1)])
def test_hysteresis_keeps_a_supercooled_melt(hysteresis_k, molten):
    array = held_at(20, hysteresis_k=hysteresis_k, thickness_m=0.005)
    assert melt(array, 7200) == 1
    array.layers.sink_offset[BACK] = 2e9  # the wall at -2 °C
    assert melt(array, 86400, 600.0) == molten
