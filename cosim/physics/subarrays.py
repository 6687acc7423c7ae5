"""One time step of an array that has several subarrays, on several roof surfaces."""

import math
from collections.abc import Callable

import numpy as np

from cosim.physics.jit import jit
from cosim.physics.records import Record
from cosim.physics.roof_exchange import blocked_convection, gap_convection_gain, longwave_gain

ROOF_TEMP_ROW, ROOF_CONVECTION_ROW, ROOF_FLUX_ROW = range(3)
"""The rows of the roofs' state, which has a column per roof: the temperature [°C] and convective
gain [W/m²] that the building last reported, and the heat flux from the array [W/m²]."""


class SubarrayRoofLink(Record):
    """The heat exchange between one subarray and one roof surface."""

    weight: float = 0  # 1, the share of the subarray's modules that stand on this roof
    front: float = 0  # 1, the roof's emittance times its view factor to the modules' fronts
    back: float = 0  # 1, the same to their backs
    cover: float = 0  # 1, the share of the roof that lies under close-mounted modules


@jit
def step_subarrays(
    step: Callable[..., float],
    arrays: np.ndarray,
    weather: np.ndarray,
    links: np.ndarray,
    fixed_flux: np.ndarray,
    k: int,
    roofs: np.ndarray,
    out: np.ndarray,
) -> float:
    """Advance all subarrays through step `k`, and set each roof's heat flux in `roofs`.

    `step` is the native library's build of `step_array`, which takes the addresses of its records.
    `arrays`, `weather`, `links` and `out` have a row per subarray. `fixed_flux` has a row per step,
    with the flux on each roof that doesn't depend on the modules' temperature [W/m²].
    Returns the first roof's flux [W/m²].
    """
    for roof in range(roofs.shape[1]):
        roofs[ROOF_FLUX_ROW, roof] = fixed_flux[k, roof]
    for i in range(len(arrays)):
        array, inputs = arrays[i], weather[i, k]
        field, layers = array.field, array.layers
        temp_roof = convection = 0.0
        for roof in range(roofs.shape[1]):
            temp_roof += links[i, roof].weight * roofs[ROOF_TEMP_ROW, roof]
            convection += links[i, roof].weight * roofs[ROOF_CONVECTION_ROW, roof]
        array_address, inputs_address = arrays[i:].ctypes.data, weather[i, k:].ctypes.data
        step(array_address, inputs_address, temp_roof, convection, out[i, k:].ctypes.data)
        if field.cover == 0 or field.roof_as_air:
            continue
        from_front = longwave_gain(field, layers, layers.front)
        from_back = longwave_gain(field, layers, layers.back)
        for roof in range(roofs.shape[1]):
            link, temp = links[i, roof], roofs[ROOF_TEMP_ROW, roof]
            roofs[ROOF_FLUX_ROW, roof] += link.front * from_front + link.back * from_back
            blocked = blocked_convection(
                field, roofs[ROOF_CONVECTION_ROW, roof], temp, inputs.temp_air, inputs.wind_speed
            )
            if not math.isnan(blocked):
                roofs[ROOF_FLUX_ROW, roof] += link.cover * gap_convection_gain(
                    field, layers, temp, blocked
                )
    return roofs[ROOF_FLUX_ROW, 0]
