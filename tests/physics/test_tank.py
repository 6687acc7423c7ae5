"""The layered tank against analytic solutions."""

import numpy as np
import pytest
from scipy.stats import poisson

from cosim.physics import tank as tanks

CP = 4186.0


def filled(temps, litres=120, loss=0.0, delivery=90):
    tank = tanks.upright_tank(litres, len(temps), loss, delivery)
    tank.temp[: len(temps)] = temps
    return tank


@pytest.mark.parametrize("count", [1, 6, 24])
@pytest.mark.parametrize("volumes", [0.5, 1, 1.5])
def test_a_draw_washes_out_as_from_mixed_vessels_in_series(count, volumes):
    tank = filled([60] * count)
    delivered = sum(tanks.draw(tank, 120 * volumes / 2000, 10.0, 1.0) for _ in range(2000))
    left = poisson.cdf(np.arange(count), count * volumes)
    assert tank.temp[:count] == pytest.approx(10 + 50 * left, abs=0.1)  # first order in the step
    assert delivered == pytest.approx(120 * CP * (60 - tank.temp[:count].mean()))


def test_a_draw_of_many_tanks_takes_all_the_heat_and_no_more():
    tank = filled([20, 30, 40, 50, 60, 70])
    assert tanks.draw(tank, 1e6, 10.0, 1.0) == pytest.approx(120 * CP * (45 - 10))
    assert tank.temp[:6] == pytest.approx(10)


@pytest.mark.parametrize("litres", [1, 90])
def test_water_that_is_too_hot_is_mixed_down(litres):
    tank = filled([60, 60, 70, 70, 80, 90], delivery=50)
    assert tanks.draw(tank, float(litres), 10.0, 1.0) == pytest.approx(litres * CP * 40)


def test_a_coil_at_the_bottom_warms_the_whole_tank_as_one():
    tank = filled([20] * 6)
    for _ in range(360):
        tanks.charge(tank, tanks.coil_conductance(tank, 100.0, 10.0), 70.0, 10.0)
    assert tank.temp[:6] == pytest.approx(70 - 50 * np.exp(-100 * 3600 / (120 * CP)), abs=0.05)


def test_warm_water_rises_only_to_its_own_level():
    tank = filled([50, 20, 20, 40, 35, 60])
    tanks.charge(tank, 0.0, 0.0, 1.0)
    assert tank.temp[:6] == pytest.approx([30, 30, 30, 37.5, 37.5, 60])


def test_a_standing_tank_cools_by_newtons_law():
    tank = filled([60] * 6, litres=1000, loss=2.0)
    lost = sum(tanks.standing_loss(tank, 60.0) * 60 for _ in range(1440))
    fallen = 40 * -np.expm1(-2 * 5.812 * 86400 / (1000 * CP))  # its surface is 5.812 m²
    assert lost == pytest.approx(1000 * CP * fallen, rel=0.001)


def test_layers_even_out_by_fouriers_law():
    height_m = 2 * (0.12 * 2 / np.pi) ** (1 / 3)
    wave = -np.cos(np.pi * (np.arange(24) + 0.5) / 24)
    tank = filled(40 + 10 * wave)
    for _ in range(7200):
        tanks.standing_loss(tank, 60.0)
    decay = np.exp(-0.6 / (1000 * CP) * (np.pi / height_m) ** 2 * 7200 * 60)
    assert tank.temp == pytest.approx(40 + 10 * decay * wave, abs=0.02)
