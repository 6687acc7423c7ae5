"""The I-V curves of `cosim iv`, and the comparison with measurements of `cosim validate`."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from cosim.pv.iv_curves import IvCurve
from cosim.pv.temperature_models import PHYSICAL
from cosim.report.matplotlib_style import legend_above, styled, subplot_grid
from cosim.report.palette import BLUE, GREY, ORANGE


@styled
def draw_iv_curves(curves: Sequence[IvCurve], module: str) -> Figure:
    """Draw the I-V and P-V curves of a module, with their maximum power points."""
    figure, ((current, power),) = subplot_grid(1, 2, 4.2)
    for curve in curves:
        name = f"{curve.irradiance:g} W/m², {curve.temp_cell:g} °C"
        (line,) = current.plot(curve.voltage, curve.current, label=name)
        power.plot(curve.voltage, curve.voltage * curve.current, color=line.get_color())
        for axes, peak in ((current, "i_mp"), (power, "p_mp")):
            axes.plot(curve.points["v_mp"], curve.points[peak], "o", color=line.get_color(), ms=4)
    for axes, quantity in ((current, "current, A"), (power, "power, W")):
        axes.set(title=f"{module}: {quantity}", xlabel="Voltage, V", xlim=(0, None), ylim=(0, None))
    legend_above(figure, current)
    return figure


@styled
def draw_validation(
    data: pd.DataFrame,
    physical: np.ndarray,
    rows: np.ndarray,
    scores: Mapping[str, Mapping[str, float]],
) -> Figure:
    """Draw modelled against measured module temperature, the RMSEs and the residuals.

    `physical` is the heat balance model's temperature [°C] for each row of `data`, `rows` flags the
    rows that were scored, and `scores` holds each model's error statistics.
    """
    figure, ((scatter, bars), *residuals) = subplot_grid(3, 2, 9.5, height_ratios=(2, 1, 1))
    measured, times = data["temp_module"].to_numpy(), pd.DatetimeIndex(data.index)
    minutes = times.to_series().diff() / pd.Timedelta(minutes=1)
    predictors = {
        "Wind at 10 m, m/s": (data["wind_speed"], rows),
        "Plane-of-array irradiance, W/m²": (data["poa_global"], rows),
        "Irradiance ramp rate, W/m² per minute": (data["poa_global"].diff() / minutes, rows),
        "Hour of the day, nights included": (times.hour + times.minute / 60, np.isfinite(measured)),
    }
    for axes, (label, (predictor, shown)) in zip(
        np.ravel(residuals), predictors.items(), strict=True
    ):
        _plot_residuals(axes, np.asarray(predictor)[shown], (physical - measured)[shown])
        axes.set(title="Physical model minus measured, K", xlabel=label)
    scatter.plot(measured[rows], physical[rows], ".", color=BLUE, ms=3, alpha=0.4, rasterized=True)
    scatter.axline((measured[rows].mean(),) * 2, slope=1, color=GREY, lw=1)
    scatter.set(title="Physical model, °C", xlabel="Measured module temperature, °C")
    colours = [BLUE if name == PHYSICAL else "#b5b5b5" for name in scores]
    drawn = bars.barh(list(scores), [score["rmse_k"] for score in scores.values()], color=colours)
    bars.bar_label(drawn, fmt="%.2f", padding=3)
    bars.set(title="RMSE, K")
    bars.invert_yaxis()
    bars.grid(False, axis="y")
    return figure


def _plot_residuals(axes: Axes, predictor: np.ndarray, error: np.ndarray) -> None:
    """Plot each residual as a dot, with a line through the means of twelve equal-count bins."""
    axes.axhline(0, color=GREY, lw=1)
    axes.plot(predictor, error, ".", color=BLUE, ms=2, alpha=0.3, rasterized=True)
    points = pd.DataFrame({"predictor": predictor, "error": error}).dropna()
    bins = points["predictor"].rank() * 12 // (len(points) + 1)
    axes.plot(*points.groupby(bins).mean().to_numpy().T, color=ORANGE, lw=2)
