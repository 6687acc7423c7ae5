"""Melting, against analytic solutions."""

import math

import numpy as np
import pytest
from scipy.linalg import expm
from scipy.optimize import brentq

from cosim import catalog
from cosim.physics import pcm
from cosim.physics.diode import Diode
from cosim.physics.heat_balance import BACK, ModuleLayers, solve_heat_balance
from cosim.pv.pcm_container import Fins, pcm_layers, spreading_resistance

LATENT, SPECIFIC_HEAT, DENSITY, CONDUCTIVITY = 149e3, 2000, 820, 0.2  # RT27


def pcm_with_wall_at(temp_wall, container="steel-box", fins=None, **values):
    """PCM at its melting point, with a wall that is held at a temperature and no other exchange."""
    sharp = {"melting_range_k": 0.01, "melting_point_c": 0.005, "expansion_per_k": 0}
    values = {"sheet_conductance_w_k": 0} | values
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
        pcm.update_conductances(array.pcm, array.layers)
        solve_heat_balance(array.layers, array.diode, 0.0, 0.0, 0.0, step_s)
    return pcm.melt_fraction(array.layers)


@pytest.mark.parametrize("hours", [2, 4, 6])
@pytest.mark.parametrize("step_s", [30.0, 600.0])
def test_melt_front_follows_stefan(hours, step_s):
    stefan = SPECIFIC_HEAT * 20 / LATENT
    root = brentq(lambda x: x * math.exp(x * x) * math.erf(x) - stefan / math.sqrt(math.pi), 0, 2)
    front_m = 2 * root * math.sqrt(CONDUCTIVITY / (DENSITY * SPECIFIC_HEAT) * hours * 3600)
    assert 0.04 * melt(pcm_with_wall_at(20), hours * 3600, step_s) == pytest.approx(
        front_m, rel=0.02
    )


def test_tube_melts_inwards_as_a_cylinder():
    # The quasi-steady solution, which holds as the Stefan number (0.01 here) goes to 0.
    solid = 0.25
    seconds = (
        DENSITY * LATENT * 0.01**2 / (4 * CONDUCTIVITY) * (1 - solid + solid * math.log(solid))
    )
    molten = melt(pcm_with_wall_at(1, "copper-tubes"), seconds)
    assert molten == pytest.approx(1 - solid, rel=0.02)


def test_convection_and_fins_speed_melting():
    still = melt(pcm_with_wall_at(20), 3600)
    assert melt(pcm_with_wall_at(20, expansion_per_k=8e-4), 3600) > 1.3 * still
    assert melt(pcm_with_wall_at(20, fins=Fins(0.02, 0.001)), 3600) > 1.3 * still


@pytest.mark.parametrize(("hysteresis_k", "molten"), [(0, 0), (3, 1)])
def test_hysteresis_keeps_a_supercooled_melt(hysteresis_k, molten):
    array = pcm_with_wall_at(20, hysteresis_k=hysteresis_k, thickness_m=0.005)
    assert melt(array, 7200) == 1
    array.layers.sink_offset[BACK] = 2e9  # the wall at -2 °C
    assert melt(array, 86400, 600.0) == molten


def test_bypass_conductances_follow_the_matrix_exponential():
    capacity, start = np.array([3e3, 1e3, 2e3, 5e3, 4e3]), np.array([60.0, 20, 35, 10, 25])
    layers, links = ModuleLayers(count=5), np.zeros((5, 5))
    layers.capacity[:5], layers.temp[:5] = capacity, start
    layers.conductance[:3] = links[[0, 1, 2], [1, 2, 3]] = 8, 3, 5
    layers.bypass[:4] = links[:4, 4] = 6, 0, 2, 9
    links += links.T
    rates = (links - np.diag(links.sum(axis=1))) / capacity[:, None]
    for _ in range(3000):
        solve_heat_balance(layers, Diode(area_m2=1), 0.0, 0.0, 0.0, 0.1)
    assert layers.temp[:5] == pytest.approx(expm(300 * rates) @ start, abs=0.01)
    assert abs(solve_heat_balance(layers, Diode(area_m2=1), 0.0, 0.0, 0.0, 3600.0).residual) < 1e-9


@pytest.mark.parametrize(("length_m", "expected"), [(1, 0.03514), (2, 0.05717), (1000, 1 / 12)])
def test_spreading_in_a_sheet_is_poissons_solution(length_m, expected):
    # The same equation gives a rectangular bar's torsion constant: 0.1406 and 0.2287, over 4.
    assert spreading_resistance(length_m, 1, 1) == pytest.approx(expected, rel=0.01)


def test_the_walls_carry_heat_round_the_pcm():
    array = pcm_with_wall_at(60, sheet_conductance_w_k=0.156, conductivity_w_mk=1e-9)
    array.layers.sink_slope[pcm.FAR_SHEET] = 1e9  # the far sheet at 0 °C
    melt(array, 86400, 600.0)
    # A 1.559 m by 1.046 m module in three: 8.33 m of 3 mm steel, 4 cm long. Each sheet is three
    # rectangles of aspect 4.5, whose torsion constant is 0.287.
    wall = 0.04 * 1.559 * 1.046 / (52 * 0.003 * 8.33)
    sheet = 0.287 / 4 * (1.046 / 3) ** 2 / (52 * 0.003)
    assert 1e9 * array.layers.temp[pcm.FAR_SHEET] == pytest.approx(
        60 / (wall + 2 * sheet), rel=0.01
    )


def test_the_walls_also_melt_the_pcm_from_the_far_side():
    array = pcm_with_wall_at(20, sheet_conductance_w_k=0.156)
    assert melt(array, 7200) > 1.1 * melt(pcm_with_wall_at(20), 7200)
    by_node = array.layers.melt[pcm.FIRST_PCM : pcm.FAR_SHEET]
    assert by_node[-1] > by_node[-3]


def test_the_last_speck_of_solid_does_not_insulate_the_far_sheet():
    def plate_to_far_sheet(last_molten):
        array = pcm_with_wall_at(30, sheet_conductance_w_k=0.156, expansion_per_k=8e-4)
        layers, nodes = array.layers, pcm.WALLS + 1
        layers.temp[BACK : pcm.WALLS] = np.linspace(30, 0.01, pcm.PCM_NODES + 2)
        layers.melt[pcm.FIRST_PCM : pcm.FAR_SHEET] = [1] * (pcm.PCM_NODES - 1) + [last_molten]
        pcm.update_conductances(array.pcm, layers)
        links = np.diag(layers.conductance[: nodes - 1], 1)
        links[:, -1] += layers.bypass[:nodes]
        links += links.T
        through = np.eye(nodes)[BACK] - np.eye(nodes)[pcm.FAR_SHEET]
        return 1 / (through @ np.linalg.pinv(np.diag(links.sum(axis=1)) - links) @ through)

    assert plate_to_far_sheet(0.99) == pytest.approx(plate_to_far_sheet(1), rel=0.15)


@pytest.mark.parametrize("hysteresis_k", [0, 2])
def test_the_heat_taken_up_follows_a_measured_curve(hysteresis_k):
    # Two peaks, and a melt that holds more heat than the solid.
    points = [(0, 0), (15, 27), (17, 70), (24, 90), (25, 190), (30, 212), (50, 260)]
    array = pcm_with_wall_at(
        5, enthalpy_points=points, thickness_m=0.005, hysteresis_k=hysteresis_k
    )
    layers = array.layers

    def settled_at(temp):
        layers.sink_offset[BACK] = -1e9 * temp
        melt(array, 3 * 86400, 3600.0)
        return layers.enthalpy[pcm.FIRST_PCM : pcm.FAR_SHEET].sum() / 1000 / array.pcm.mass_kg_m2

    rising = [5, 16, 20, 24.5, 27, 45]
    assert [settled_at(t) for t in rising] == pytest.approx(
        np.interp(rising, *np.transpose(points)), abs=0.3
    )
    # Where it was at 24.5 °C on the way up, less the sensible heat of the hysteresis.
    assert settled_at(24.5 - hysteresis_k) == pytest.approx(140 - 2.2 * hysteresis_k, abs=0.3)
