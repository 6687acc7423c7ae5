"""The advice in plain words, with its main figures."""

from collections import Counter

from cosim.report import words
from cosim.report.advice import Story
from cosim.report.cases import ReportCase, conditions_of
from cosim.report.content import Verdict
from cosim.report.phrases import about, counted, listed, lower, money, quoted, sentences
from cosim.report.sections.merits import (
    LABEL,
    NO_ADVICE,
    close_call,
    comfort_tiles,
    energy_tiles,
    gain_or_loss,
    in_brief,
    money_tiles,
    plant_tiles,
    spread,
)
from cosim.report.sections.search import search_verdict
from cosim.simulation.numeric_row import known
from cosim.study.recommendation import Advice, advise, overheating_cut_pct, overheats

NO_ANSWER = "No answer"


def recommendation(story: Story) -> Verdict:
    advice = story.advice
    if story.search:
        return search_verdict(story, story.search)
    tell = {
        "money": _by_money, "comfort": _by_comfort, "short": _by_energy, "unpriced": _by_energy,
        "alone": _alone, "no baseline": _no_baseline,
    }  # fmt: skip
    verdict = tell[advice.ground](story, advice)
    return _across_conditions(story, verdict) if len(story.comparisons) > 1 else verdict


def choice_in_words(story: Story, advice: Advice[ReportCase]) -> str:
    """For a list or a table."""
    if advice.choice is None:
        return NO_ANSWER
    nothing = advice.choice.is_baseline and story.is_to_do_nothing(advice.choice)
    return "Do nothing" if nothing else advice.choice.name


def _by_money(story: Story, advice: Advice[ReportCase]) -> Verdict:
    case, base, rivals = advice.focus, story.main.cases[0], story.main.rivals
    priced = sum(known(rival.comparison.npv) for rival in rivals)
    with_price = " with a price" * (priced < len(rivals))
    if advice.choice is case:
        others = f"It pays best of {priced:,} options{with_price}." if priced > 1 else ""
        text = sentences(
            others,
            in_brief(case, "It", None if story.is_to_do_nothing(base) else base),
            spread(case),
            close_call(case, is_chosen=True),
        )
        return Verdict(LABEL, f"Choose {quoted(case.name)}.", text, money_tiles(case))
    nothing = story.is_to_do_nothing(base)
    do = "Do nothing" if nothing else f"Keep to {quoted(base.name)}"
    why = "pays for itself" if nothing else "does better"
    who = f"The nearest, {quoted(case.name)}," if priced > 1 else quoted(case.name)
    price = case.comparison.break_even_price
    text = sentences(
        in_brief(case, who),
        f"It would pay only if it cost less than {money(price, case.currency)}."
        if 1 <= price < case.comparison.extra_investment
        else "It would not pay even if it were free."
        * (price < 1 < case.comparison.extra_investment),
        close_call(case, is_chosen=False),
        "The building overheats, but no option changes that much." * overheats(base),
    )
    headline = f"{do}: no option{with_price} {why}."
    return Verdict(
        LABEL, headline, text, money_tiles(case), f"If you did choose {quoted(case.name)}"
    )


def _by_comfort(story: Story, advice: Advice[ReportCase]) -> Verdict:
    case, base, richest = advice.focus, story.main.cases[0], story.main.rivals[0]
    if not known(case.comparison.npv):
        cost = (
            "It has no price yet." if case.summary.is_full_year else "Its money needs a whole year."
        )
    else:
        result = gain_or_loss(case.comparison.npv, case.currency)
        cost = f"In money it makes {result} over {case.years}."
        cost += " That is the price of the comfort." * (case.comparison.npv < 0)
    if richest.row.best and richest is not case:
        cost += (
            f" For money alone {quoted(richest.name)} is best, with "
            f"{gain_or_loss(richest.comparison.npv, case.currency)}, but it leaves "
            f"{about(richest.aged.overheating_hours)} hours too hot."
        )
    elif base.row.best and known(case.comparison.npv):
        cost += " For money alone, do nothing."
    before, after, clean = (
        base.aged.overheating_hours,
        case.aged.overheating_hours,
        case.summary.overheating_hours,
    )
    soiled = f" once its coat has soiled ({about(clean)} while it is clean)" * (after != clean)
    cut_pct = overheating_cut_pct(case, base)
    text = (
        f"The building has no cooling, and is too hot for {about(before)} hours {story.period}. "
        f"This option leaves {about(after)}{soiled}, and takes away {cut_pct:.0f} % of the excess "
        f"heat. {cost}"
    )
    tiles = [*comfort_tiles(case, base), *money_tiles(case)]
    return Verdict(LABEL, f"For comfort, choose {quoted(case.name)}.", text, tiles)


def _by_energy(story: Story, advice: Advice[ReportCase]) -> Verdict:
    case, base = advice.focus, story.main.cases[0]
    if advice.ground == "short":
        headline = f"A run of {counted(base.summary.days, 'day')} can't say what pays."
        cure = "Money needs a whole year, so nothing is recommended."
    else:
        headline = "No option has a price yet, so none is recommended."
        cure = "The notes below say what is missing."
    if not known(case.comparison.net_electricity_kwh):
        return Verdict(NO_ADVICE, "These cases can't be set against each other.", cure)
    found = (
        f"{quoted(case.name)} gains the most electricity against {quoted(base.name)}: "
        f"{about(case.comparison.net_electricity_kwh, 'kWh')} {story.period}."
        if case.comparison.net_electricity_kwh >= 0.05
        else f"No option gains electricity against {quoted(base.name)}."
    )
    tiles_of = f"With {quoted(case.name)}"
    return Verdict(
        NO_ADVICE, headline, f"{cure} {found}", energy_tiles(case, story.period), tiles_of
    )


def _alone(story: Story, advice: Advice[ReportCase]) -> Verdict:
    case, period = advice.focus, story.period
    needs = ""
    if overheats(case):
        hours = about(case.summary.overheating_hours)
        needs = f"The building has no cooling, and is too hot for {hours} hours {period}."
    elif case.summary.cooling_kwh > 0 or case.summary.heating_kwh > 0:
        cooling, heating = (
            about(kwh, "kWh") for kwh in (case.summary.cooling_kwh, case.summary.heating_kwh)
        )
        needs = f"The building needs {cooling} of cooling and {heating} of heating {period}."
    headline = f"The array makes {about(case.summary.ac_kwh, 'kWh')} {period}."
    if not case.summary.rating_kw:
        headline, needs = needs or "The roof has no PV array.", ""
    pays = ""
    if case.summary.rating_kw and known(case.comparison.plant_npv):
        result = gain_or_loss(case.comparison.plant_npv, case.currency)
        pays = (
            f"Bought as a power plant, it makes {result} over {case.years}, in today's money. That "
            "leaves out its effect on the building."
        )
    rest = "Every option failed" if story.results.failures else "No alternative was modelled"
    if known(case.summary.heat_useful_kwh):
        needs += f" The collectors give {about(case.summary.heat_useful_kwh, 'kWh')} of hot water."
    text = sentences(pays, needs.strip(), f"{rest}, so there is nothing to choose between.")
    return Verdict(NO_ADVICE, headline, text, plant_tiles(case, period))


def _no_baseline(story: Story, advice: Advice[ReportCase]) -> Verdict:
    text = "Each option is judged against the baseline. The appendix says why that failed."
    return Verdict(NO_ADVICE, "The baseline failed, so nothing is recommended.", text)


def _across_conditions(story: Story, main: Verdict) -> Verdict:
    """The main comparison's verdict, with what the others make of it."""
    count, case = len(story.comparisons), story.advice.focus
    answers = [choice_in_words(story, advise(each)) for each in story.comparisons]
    wins, here = Counter(answers), f"With {case.conditions}"
    tiles_of = f"{quoted(case.name)}, with {case.conditions}" if story.main.rivals else here
    if len(wins) == 1:
        holds = "There are" if main.label == NO_ADVICE else "That holds under all"
        swept = _named(conditions_of(story.study))
        text = f"{holds} {count:,} sets of conditions, which differ in {swept}."
        alone = story.advice.ground == "alone"
        headline = f"{here}, {lower(main.headline)}" if alone else main.headline
        text = f"{text} {here}: {lower(main.text)}"
        return Verdict(main.label, headline, text, main.tiles, tiles_of)
    unanswered = wins.pop(NO_ANSWER, 0)
    winners = (f"{quoted(name)} under {times:,}" for name, times in wins.most_common())
    text = sentences(
        f"Of {count:,} sets of conditions, the best is {listed(winners)}.",
        f"{unanswered:,} could not be judged." if unanswered else "",
        f"{here}: {lower(main.headline)}",
    )
    headline = f"The best choice depends on {_named(_deciding(story, answers))}."
    if len(wins) == 1:
        headline = f"Wherever there is an answer, it is {quoted(next(iter(wins)))}."
    return Verdict(LABEL, headline, text, main.tiles, tiles_of)


def _deciding(story: Story, answers: list[str]) -> list[str]:
    """The conditions that change the answer while the others stay the same."""
    swept = [story.study.swept(each.cases[0].position) for each in story.comparisons]
    keys = conditions_of(story.study)

    def decides(key: str) -> bool:
        others = (repr([values[other] for other in keys if other != key]) for values in swept)
        found = {pair for pair in zip(others, answers, strict=True) if pair[1] != NO_ANSWER}
        return len(found) > len(dict(found))

    return list(filter(decides, keys)) or keys


def _named(keys: list[str]) -> str:
    return listed(f"the {words.quantity(key)[0]}" for key in keys)
