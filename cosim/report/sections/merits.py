"""What one case costs and brings, as sentences and as the tiles of page one."""

from cosim.report.cases import ReportCase
from cosim.report.content import Tile
from cosim.report.phrases import DASH, about, money, odds, quoted, with_unit
from cosim.simulation.numeric_row import known

LABEL, NO_ADVICE = "Recommendation", "Result"
_CLOSE_PCT = 30  # the chance of being wrong from which the advice is a close call


def gain_or_loss(npv: float, currency: str) -> str:
    return f"a {'gain' if npv >= 0 else 'loss'} of {money(abs(npv), currency)}"


def in_brief(case: ReportCase, who: str, against: ReportCase | None = None) -> str:
    """Two sentences. `against` is the baseline, if that isn't just the building as it stands."""
    cost, saving, currency = (
        case.comparison.extra_investment,
        case.comparison.yearly_benefit_aged,
        case.currency,
    )
    more = f" than {quoted(against.name)}" if against else ""
    if round(cost) > 0:
        costs = f"costs {money(cost, currency)}{' more' * bool(more)}{more}"
    else:
        costs = f"costs {money(-cost, currency) + ' less' if round(cost) else 'no more'}{more}"
    bills = f"{'lowers' if saving >= 0 else 'raises'} the bills by {money(abs(saving), currency)}"
    bills = bills + " a year" if round(saving) else "hardly changes the bills"
    return (
        f"{who} {costs} and {bills}. Over {case.years}, with upkeep and renewals, that is "
        f"{gain_or_loss(case.comparison.npv, currency)} in today's money."
    )


def spread(case: ReportCase) -> str:
    if not round(case.comparison.npv_p90 - case.comparison.npv_p10, 0) > 0:
        return ""
    low, high, currency = case.comparison.npv_p10, case.comparison.npv_p90, case.currency
    if low < 0 <= high:
        ends = f"{gain_or_loss(low, currency)} and {gain_or_loss(high, currency)}"
        return f"Four times in five, the result will lie between {ends}."
    ends = " and ".join(money(end, currency) for end in sorted((abs(low), abs(high))))
    return f"Four times in five, the {'gain' if low >= 0 else 'loss'} will lie between {ends}."


def close_call(case: ReportCase, is_chosen: bool, who: str = "it") -> str:
    wrong_pct = 100 - case.comparison.pays_pct if is_chosen else case.comparison.pays_pct
    if not wrong_pct > _CLOSE_PCT:
        return ""
    return f"It is a close call: the chance that {who} pays is {odds(case.comparison.pays_pct)}."


def payback(case: ReportCase) -> str:
    """In years, for a table."""
    if known(case.comparison.payback_years):
        return f"{case.comparison.payback_years:.1f}"
    if round(case.comparison.extra_investment) > 0:
        return "never"
    return "at once" if case.comparison.npv > 0 else DASH


def money_tiles(case: ReportCase) -> list[Tile]:
    if not known(case.comparison.npv):
        return []
    currency, years = case.currency, case.years
    new, aged = case.comparison.yearly_benefit, case.comparison.yearly_benefit_aged
    soils = abs(new - aged) > max(0.02 * abs(aged), 1)
    tiles = [
        Tile("Cost", money(case.comparison.extra_investment, currency), "at the start"),
        Tile(
            "Saving a year",
            money(aged, currency),
            f"{money(new, currency)} with a clean coat" if soils else "at today's prices",
        ),
        _payback_tile(case),
        Tile("Net present value", money(case.comparison.npv, currency), f"over {years}"),
    ]
    if known(case.comparison.pays_pct):
        tiles.append(
            Tile("Chance that it pays", odds(case.comparison.pays_pct), "with uncertain inputs")
        )
    return tiles


def comfort_tiles(case: ReportCase, base: ReportCase) -> list[Tile]:
    own, theirs = case.aged, base.aged
    peak, base_peak = _celsius(own.temp_operative_max_c), _celsius(theirs.temp_operative_max_c)
    return [
        Tile(
            "Hours too hot",
            about(own.overheating_hours),
            f"against {about(theirs.overheating_hours)}",
        ),
        Tile("Hottest room", peak, f"against {base_peak}"),
    ]


def energy_tiles(case: ReportCase, period: str) -> list[Tile]:
    energies_kwh = {
        "Electricity gained": case.comparison.net_electricity_kwh,
        "PV gain": case.comparison.ac_gain_kwh,
        "Cooling saved": case.comparison.cooling_saved_kwh,
        "Heating added": case.comparison.heating_added_kwh,
    }
    return [
        Tile(text, about(kwh, "kWh"), period) for text, kwh in energies_kwh.items() if known(kwh)
    ]


def plant_tiles(case: ReportCase, period: str) -> list[Tile]:
    """For a case that stands alone."""
    tiles = []
    if case.summary.rating_kw:
        tiles += [
            Tile("PV energy", about(case.summary.ac_kwh, "kWh"), period),
            Tile("Yield", about(case.summary.final_yield_h), f"kWh for each kWp, {period}"),
        ]
    if case.summary.rating_kw and known(case.comparison.plant_npv):
        years = case.years
        return [
            *tiles,
            Tile("Cost", money(case.comparison.investment, case.currency), "at the start"),
            _payback_time_tile(case.comparison.plant_payback_years, years),
            Tile(
                "Net present value",
                money(case.comparison.plant_npv, case.currency),
                f"over {years}",
            ),
        ]
    peaks_c = {
        "Hottest roof": case.summary.temp_roof_max_c,
        "Hottest room": case.summary.temp_operative_max_c,
    }
    return tiles + [Tile(text, _celsius(peak)) for text, peak in peaks_c.items() if known(peak)]


def _payback_tile(case: ReportCase) -> Tile:
    figures = case.comparison
    if known(figures.payback_years) or round(figures.extra_investment) > 0:
        return _payback_time_tile(figures.payback_years, case.years)
    if figures.npv > 0:
        return Tile("Payback", "At once", "without interest")
    return Tile("Payback", DASH, "nothing to pay back")


def _payback_time_tile(payback_years: float, project_length: str) -> Tile:
    if not known(payback_years):
        return Tile("Payback", "Never", f"not in {project_length}")
    return Tile("Payback", with_unit(f"{payback_years:.1f}", "years"), "without interest")


def _celsius(value: float) -> str:
    return with_unit(f"{value:.1f}", "°C")
