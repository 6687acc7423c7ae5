"""Yields, losses and the performance ratio of IEC 61724."""

from typing import Any


def iec_61724(poa_kwh_m2: Any, dc_kwh: Any, ac_kwh: Any, rating_kw: float) -> dict[str, Any]:
    """Indicators over any period, from numbers or arrays. Yields and losses are in hours."""
    reference, array, final = poa_kwh_m2 / 1.0, dc_kwh / rating_kw, ac_kwh / rating_kw  # 1 kW/m²
    return {
        "reference_yield_h": reference,
        "array_yield_h": array,
        "final_yield_h": final,
        "capture_loss_h": reference - array,
        "system_loss_h": array - final,
        "performance_ratio": final / reference,
    }


def mass_effectiveness(pcm_kg_m2: float, peak_cooling_k: float) -> float:
    """PCM for each kelvin of peak cooling [kg/(m² K)]. Less is better."""
    return pcm_kg_m2 / peak_cooling_k if peak_cooling_k > 0 else float("nan")
