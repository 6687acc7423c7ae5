"""Reproduce PCM melting in vertical laboratory cells with one heated wall. Nothing is fitted."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from cosim import catalog
from cosim.physics import pcm
from cosim.physics.diode import Diode
from cosim.physics.heat_balance import BACK, solve_heat_balance
from cosim.pv.pcm_container import pcm_layers
from cosim.validation.published.reproduced_figure import (
    ReproducedFigure,
    figure_within,
    read_published,
)

_STEP_S = 10.0
_DURATION_MIN = 720
_MELT_FRACTION_TOLERANCE = 0.08
_FULLY_MELTED = 0.995
_WALL_CONDUCTANCE_W_M2K = 1e9  # This is large enough to fix the heated wall's temperature.


def compare() -> Iterator[ReproducedFigure]:
    """The melt fractions of lauric acid and octadecane over time."""
    experiments = read_published("melting")
    lauric_acid = experiments["lauric-acid"]
    fractions = _melt_fractions(lauric_acid, lauric_acid["wall_c"])
    for minute, measured in zip(lauric_acid["minutes"], lauric_acid["molten"], strict=True):
        label = f"Lauric acid: melt fraction at {minute} minutes"
        yield figure_within(label, measured, fractions[minute], _MELT_FRACTION_TOLERANCE, 2)
    for temp_wall, measured_min in lauric_acid["all_molten_minutes"].items():
        melted_min = np.argmax(_melt_fractions(lauric_acid, float(temp_wall)) > _FULLY_MELTED)
        label = f"· minutes to melt fully, with the wall at {temp_wall} °C"
        yield ReproducedFigure(label, measured_min, float(melted_min), decimals=0)

    octadecane = experiments["octadecane"]
    fractions = _melt_fractions(octadecane, octadecane["wall_c"])
    for minute, measured in zip(octadecane["minutes"], octadecane["molten"], strict=True):
        label = f"Octadecane: melt fraction at {minute} minutes"
        yield ReproducedFigure(label, measured, fractions[minute], decimals=2)


def _melt_fractions(experiment: Mapping[str, Any], temp_wall: float) -> np.ndarray:
    """The melt fraction at each minute. The unheated walls are adiabatic and store no heat."""
    no_walls = {"sheet_conductance_w_k": 0, "wall_heat_capacity_j_m2k": 1}
    layers, pcm_state = pcm_layers(
        # The module's back is the heated wall, so any module will do.
        catalog.get(catalog.Module, "na-e130l5"),
        catalog.Pcm(**experiment["material"]),
        catalog.get(catalog.Container, "steel-box", experiment["size"] | no_walls),
        tilt=90,
    )
    for face in (layers.front, layers.back):
        face.area = face.emittance = 0
    layers.temp[:] = experiment["start_c"]
    layers.sink_slope[BACK] = _WALL_CONDUCTANCE_W_M2K
    layers.sink_offset[BACK] = -_WALL_CONDUCTANCE_W_M2K * temp_wall
    diode = Diode(area_m2=1)
    fractions = [0.0]
    for _ in range(_DURATION_MIN):
        for _ in range(round(60 / _STEP_S)):
            pcm.update_conductances(pcm_state, layers)
            solve_heat_balance(layers, diode, 0.0, 0.0, 0.0, _STEP_S)
        fractions.append(pcm.melt_fraction(layers))
    return np.array(fractions)
