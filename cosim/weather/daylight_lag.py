"""Estimate the error of a weather file's clock from its irradiance.

A lag [h] is how much later than its timestamp a value belongs.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from cosim.weather.sun import HourlySun

DAYLIGHT_W_M2 = 50.0
_SIDE_DAYS = 14


@dataclass(frozen=True)
class ClockJump:
    """A step in the clock: from `day` on, daylight comes `later_h` later.

    `days` is the number of days on each side that show it.
    """

    day: pd.Timestamp
    later_h: float
    days: int

    def is_daylight_saving(self, latitude: float) -> bool:
        """Whether its size, direction and month fit daylight saving time at this latitude."""
        first_half = (self.later_h > 0) == (latitude > 0)
        months = (2, 3, 4, 5) if first_half else (8, 9, 10, 11)
        return abs(self.later_h) < 1.4 and self.day.month in months


def daily_lags(
    irradiance: np.ndarray, sun: HourlySun, stated_h: np.ndarray | float = 0.0
) -> pd.Series:
    """How long [h] the centre of daylight comes before solar noon, on each bright enough day.

    Irradiance is capped, so that dawn and dusk count and a cloudy afternoon doesn't. Over a
    published year the median is good to a few minutes. `stated_h` is the lag that is already known.
    """

    def by_day(values: np.ndarray) -> np.ndarray:
        return values[: len(values) // 24 * 24].reshape(-1, 24)

    capped = by_day(irradiance).clip(0, DAYLIGHT_W_M2)
    angle = by_day(sun.hour_angle + stated_h * np.pi / 12)
    daytime = by_day(sun.mean_cos_zenith > 0)
    centre = (np.nan_to_num(capped) * np.exp(1j * angle)).sum(axis=1)
    clear_enough = (by_day(irradiance) >= 2 * DAYLIGHT_W_M2).sum(axis=1) >= 3
    has_night = daytime.sum(axis=1) <= 20
    # Some loggers leave the night blank, which is harmless; a gap by day would mislead.
    complete = (np.isnan(capped) & daytime).sum(axis=1) <= 1
    lags = pd.Series(-np.angle(centre) * 12 / np.pi, sun.index[12::24][: len(centre)])
    return lags[clear_enough & has_night & complete]


def closure_lag(
    ghi: np.ndarray, dni: np.ndarray, dhi: np.ndarray, sun: HourlySun, near_h: np.ndarray | float
) -> float | None:
    """The lag [h] beyond `near_h` at which GHI = DHI + DNI · cos(zenith) holds best.

    It is found to five minutes, and is None if there is no clear minimum.
    """
    usable = np.isfinite(ghi + dni + dhi) & (dni > 100)
    if usable.sum() < 24:
        return None
    trials = np.arange(-18, 19) / 12
    beams = (dni * sun.cos_zenith(near_h + trial).clip(min=0) for trial in trials)
    misfit = np.array([np.abs(ghi - dhi - beam)[usable].mean() for beam in beams])
    best = int(misfit.argmin())
    around = misfit[np.clip([best - 9, best + 9], 0, len(trials) - 1)]
    return float(trials[best]) if misfit[best] < 0.5 * around.min() else None


def mistimed_component(
    ghi: np.ndarray, dni: np.ndarray, dhi: np.ndarray, sun: HourlySun, lag_h: float
) -> str:
    """Which of "dni" and "dhi" was computed from the others with the sun at the wrong time.

    That error adds in the morning what it takes in the afternoon. The sound component is the one
    that leaves the diffuse irradiance better centred on the global.
    """
    known = np.isfinite(ghi + dni + dhi)
    phasors = np.exp(1j * sun.hour_angle[known])

    def off_centre(diffuse: np.ndarray) -> float:
        return abs(np.angle((diffuse[known] @ phasors) * np.conj(ghi[known] @ phasors)))

    from_dni = ghi - dni * sun.cos_zenith(lag_h).clip(min=0)
    return "dhi" if off_centre(from_dni) < off_centre(dhi) else "dni"


def find_jump(lags: pd.Series) -> ClockJump | None:
    """The clearest lasting change of over 45 minutes in the days' lags."""
    values = lags.to_numpy()
    best, clearest = None, 0.0
    for position in range(2, len(values) - 1):
        before, after = (
            values[max(position - _SIDE_DAYS, 0) : position],
            values[position : position + _SIDE_DAYS],
        )
        days = min(len(before), len(after))
        if (clarity := abs(before.mean() - after.mean()) * days**0.5) <= max(clearest, 0.7):
            continue
        later_h = float(np.median(before) - np.median(after))
        if abs(later_h) > max(0.75, 3 * (_scatter(before) + _scatter(after))):
            best, clearest = ClockJump(lags.index[position], later_h, days), clarity
    return best


def _scatter(values: np.ndarray) -> float:
    """The median absolute deviation, or half the range of too few days to have outliers."""
    if len(values) < 5:
        return float(np.ptp(values) / 2)
    return float(np.median(abs(values - np.median(values))))
