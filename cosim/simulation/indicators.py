"""Performance indicators: those of IEC 61724, and the mass effectiveness of a PCM."""

from typing import TypeVar

import numpy as np

Quantity = TypeVar("Quantity", float, np.ndarray)


def iec_61724(
    poa_kwh_m2: Quantity, dc_kwh: Quantity, ac_kwh: Quantity, rating_kw: float
) -> dict[str, Quantity]:
    """Return the yields [h], the losses [h] and the performance ratio [-] of IEC 61724.

    The plane-of-array irradiation [kWh/m²] and the energies [kWh] are totals over any period, as
    numbers or arrays. `rating_kw` is the array's DC rating at STC [kW].
    """
    reference = poa_kwh_m2 / 1.0  # the reference irradiance is 1 kW/m²
    array, final = dc_kwh / rating_kw, ac_kwh / rating_kw
    return {
        "reference_yield_h": reference,
        "array_yield_h": array,
        "final_yield_h": final,
        "capture_loss_h": reference - array,
        "system_loss_h": array - final,
        "performance_ratio": final / reference,
    }


def mass_effectiveness(pcm_kg_m2: float, peak_cooling_k: float) -> float:
    """Return the PCM mass [kg/m²] per kelvin of peak cooling [kg/(m² K)]. Less is better."""
    return pcm_kg_m2 / peak_cooling_k if peak_cooling_k > 0 else float("nan")
