"""Results by month and by hour of a typical day, for one case or against its baseline."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from cosim.economics.energy_use import net_electricity_kwh
from cosim.scenario import Scenario
from cosim.simulation.summary import EnergyTotals

_SUM_TOLERANCE_KWH = 0.5


@dataclass(frozen=True)
class MonthlyProfile:
    """A case's `monthly.csv`, or its difference from another's."""

    months: tuple[int, ...]
    """The months, from 1 to 12, in the order of the run."""
    totals: tuple[EnergyTotals, ...]
    net_electricity_kwh: tuple[float, ...]
    """Each month's net electricity, with no export limit and no measured load [kWh]."""

    def __sub__(self, base: "MonthlyProfile") -> "MonthlyProfile":
        totals = (
            month - baseline_month
            for month, baseline_month in zip(self.totals, base.totals, strict=True)
        )
        net_kwh = np.subtract(self.net_electricity_kwh, base.net_electricity_kwh)
        return MonthlyProfile(self.months, tuple(totals), tuple(net_kwh.tolist()))

    def adds_up_to(self, net_kwh: float) -> bool:
        """Return whether the months sum to this net electricity. With curtailment they don't."""
        return bool(np.isclose(sum(self.net_electricity_kwh), net_kwh, atol=_SUM_TOLERANCE_KWH))


def monthly_profile(monthly: pd.DataFrame, scenario: Scenario) -> MonthlyProfile:
    """Return a case's profile, from its `Results.monthly` and its scenario."""
    names = list(monthly.columns)
    totals = tuple(
        EnergyTotals.from_stored(dict(zip(names, row, strict=True)))
        for row in monthly.to_numpy(float).tolist()
    )
    net_kwh = tuple(net_electricity_kwh(scenario, month) for month in totals)
    return MonthlyProfile(tuple(monthly.index), totals, net_kwh)


def differences_from_baseline(
    tables: Sequence[pd.DataFrame], baseline: pd.DataFrame
) -> list[pd.DataFrame]:
    """Subtract the baseline from each time series. The list is empty if their times differ."""
    if not all(table.index.equals(baseline.index) for table in tables):
        return []
    return [table - baseline for table in tables]


class TypicalDays:
    """The typical days of a run's warmest and coldest months.

    Each is the mean of a month's days.
    """

    def __init__(self, temp_air: pd.Series, days: float) -> None:
        """`temp_air` is the air temperature [°C] over a run of `days` days."""
        self.steps_per_day = len(temp_air) // round(days)
        self._month_of_day = pd.DatetimeIndex(
            temp_air.index[:: self.steps_per_day]
        ).month.to_numpy()
        mean_c = temp_air.groupby(self._month_of_day.repeat(self.steps_per_day)).mean()
        self.months = tuple(dict.fromkeys([int(mean_c.idxmax()), int(mean_c.idxmin())]))
        """The warmest month, and the coldest if that is another."""
        self.is_one_month = len(mean_c) == 1

    def means(self, series: Sequence[pd.Series]) -> np.ndarray:
        """Return the typical days of these time series, indexed by month, series and time step."""
        by_day = np.array(series).reshape(len(series), -1, self.steps_per_day)
        return np.array([by_day[:, self._month_of_day == m].mean(axis=1) for m in self.months])
