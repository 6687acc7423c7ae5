"""What one case costs and brings, as sentences and as the tiles of page one."""

from cosim.report.cases import Case
from cosim.report.content import Tile
from cosim.report.phrases import DASH, about, money, odds, quoted, with_unit

LABEL, NO_ADVICE = "Recommendation", "Result"
_CLOSE_PCT = 30  # the chance of being wrong from which the advice is a close call


def gain_or_loss(npv: float, currency: str) -> str:
    return f"a {'gain' if npv >= 0 else 'loss'} of {money(abs(npv), currency)}"


def in_brief(case: Case, who: str, against: Case | None = None) -> str:
    """Two sentences. `against` is the baseline, if that isn't just the building as it stands."""
    cost, saving, currency = case["extra_investment"], case["yearly_benefit_aged"], case.currency
    more = f" than {quoted(against.name)}" if against else ""
    if round(cost) > 0:
        costs = f"costs {money(cost, currency)}{' more' * bool(more)}{more}"
    else:
        costs = f"costs {money(-cost, currency) + ' less' if round(cost) else 'no more'}{more}"
    bills = f"{'lowers' if saving >= 0 else 'raises'} the bills by {money(abs(saving), currency)}"
    bills = bills + " a year" if round(saving) else "hardly changes the bills"
    return (
        f"{who} {costs} and {bills}. Over {case.years}, with "
        f"upkeep and renewals, that is {gain_or_loss(case['npv'], currency)} in today's money."
    )


def spread(case: Case) -> str:
    if not round(case["npv_p90"] - case["npv_p10"], 0) > 0:
        return ""
    low, high, currency = case["npv_p10"], case["npv_p90"], case.currency
    if low < 0 <= high:
        ends = f"{gain_or_loss(low, currency)} and {gain_or_loss(high, currency)}"
        return f"Four times in five, the result will lie between {ends}."
    ends = " and ".join(money(end, currency) for end in sorted((abs(low), abs(high))))
    return f"Four times in five, the {'gain' if low >= 0 else 'loss'} will lie between {ends}."


def close_call(case: Case, is_chosen: bool) -> str:
    wrong_pct = 100 - case["pays_pct"] if is_chosen else case["pays_pct"]
    if not wrong_pct > _CLOSE_PCT:
        return ""
    return f"It is a close call: the chance that it pays is {odds(case['pays_pct'])}."


def payback(case: Case) -> str:
    """In years, for a table."""
    if case.has("payback_years"):
        return f"{case['payback_years']:.1f}"
    if round(case["extra_investment"]) > 0:
        return "never"
    return "at once" if case["npv"] > 0 else DASH


def money_tiles(case: Case) -> list[Tile]:
    if not case.has("npv"):
        return []
    currency, years = case.currency, case.years
    new, aged = case["yearly_benefit"], case["yearly_benefit_aged"]
    soils = abs(new - aged) > max(0.02 * abs(aged), 1)
    tiles = [
        Tile("Cost", money(case["extra_investment"], currency), "at the start"),
        Tile(
            "Saving a year",
            money(aged, currency),
            f"{money(new, currency)} with a clean coat" if soils else "at today's prices",
        ),
        _payback_tile(payback(case), years),
        Tile("Net present value", money(case["npv"], currency), f"over {years}"),
    ]
    if case.has("pays_pct"):
        tiles.append(Tile("Chance that it pays", odds(case["pays_pct"]), "with uncertain inputs"))
    return tiles


def comfort_tiles(case: Case, base: Case) -> list[Tile]:
    hours, peak = "overheating_hours", "temp_operative_max_c"
    return [
        Tile("Hours too hot", about(case.soiled(hours)), f"against {about(base.soiled(hours))}"),
        Tile("Hottest room", _celsius(case.soiled(peak)), f"against {_celsius(base.soiled(peak))}"),
    ]


def energy_tiles(case: Case, period: str) -> list[Tile]:
    labels = {
        "net_electricity_kwh": "Electricity gained",
        "ac_gain_kwh": "PV gain",
        "cooling_saved_kwh": "Cooling saved",
        "heating_added_kwh": "Heating added",
    }
    return [Tile(text, about(case[n], "kWh"), period) for n, text in labels.items() if case.has(n)]


def plant_tiles(case: Case, period: str) -> list[Tile]:
    """For a case that stands alone."""
    tiles = []
    if case["rating_kw"]:
        tiles += [
            Tile("PV energy", about(case["ac_kwh"], "kWh"), period),
            Tile("Yield", about(case["final_yield_h"]), f"kWh for each kWp, {period}"),
        ]
    if case["rating_kw"] and case.has("plant_npv"):
        years = case.years
        back = f"{case['plant_payback_years']:.1f}" if case.has("plant_payback_years") else "never"
        return [
            *tiles,
            Tile("Cost", money(case["investment"], case.currency), "at the start"),
            _payback_tile(back, years),
            Tile("Net present value", money(case["plant_npv"], case.currency), f"over {years}"),
        ]
    peaks = {"temp_roof_max_c": "Hottest roof", "temp_operative_max_c": "Hottest room"}
    return tiles + [Tile(text, _celsius(case[n])) for n, text in peaks.items() if case.has(n)]


def _payback_tile(text: str, years: str) -> Tile:
    if text == DASH:
        return Tile("Payback", DASH, "nothing to pay back")
    if text == "never":
        return Tile("Payback", "Never", f"not in {years}")
    value = "At once" if text == "at once" else with_unit(text, "years")
    return Tile("Payback", value, "without interest")


def _celsius(value: float) -> str:
    return with_unit(f"{value:.1f}", "°C")
