"""What page one must say because it could change the decision."""

import re
from collections.abc import Iterable, Iterator
from itertools import islice

from cosim.report import words
from cosim.report.advice import Story
from cosim.report.cases import Case
from cosim.report.phrases import counted, listed, lower, quoted, sentences
from cosim.report.sections.prices import assumed_prices
from cosim.report.sections.risks import turning_point
from cosim.report.sections.search import beyond_the_limits
from cosim.scenario.search import Interval
from cosim.study import format_1

_MOST_READ = 1000  # cases, to find whose a note is
_NUMBER = re.compile(r"\d[\d,.]*")


def caveats(story: Story) -> list[str]:
    results = story.results
    noted = [*results.caveats, *(note for note in results.notes if note == format_1.NOTE)]
    synthetic = any(case.details.get("synthetic_weather") for case in story.shown_main.cases)
    if synthetic:  # said below, without its seed
        noted = [note for note in noted if not note.startswith("Synthetic weather")]
    found = [
        _failures(story),
        *_of_options(story),
        _prices(story),
        _at_the_edge(story),
        beyond_the_limits(story),
        *_of_the_run(story, noted),
        "The weather is synthetic: made from monthly means, not measured." * synthetic,
        _building(story.subject),
    ]
    return list(dict.fromkeys(filter(None, found)))


def _failures(story: Story) -> str:
    if not (failed := len(story.results.failures)):
        return ""
    return (
        f"{counted(failed, 'simulation')} failed, so the best choice may be missing. The appendix "
        "gives the reason."
    )


def _of_options(story: Story) -> Iterator[str]:
    """Why some have no money, and what else their rows say of the options that decide."""
    deciding = {case["case"] for case in (story.advice.focus, *story.main.rivals[:1])}
    by_note: dict[str, list[Case]] = {}
    for comparison in story.comparisons:
        for case in comparison.cases:
            unpriced = case["days"] >= 365 and not case.has("npv") and comparison.baseline
            earns_nothing = "earns nothing" in case["note"] or "has no effect" in case["note"]
            if case["note"] and (unpriced or earns_nothing or case["case"] in deciding):
                by_note.setdefault(case["note"], []).append(case)
    for note in _one_of_each_kind(by_note):
        cases = by_note[note]
        if cases[0]["days"] < 365 and story.advice.ground != "search":
            note = note.partition(" days.")[2].strip()  # the verdict says that much
        named = list(dict.fromkeys(quoted(case.name) for case in cases[:_MOST_READ]))
        names = counted(len(cases), "case") if named[3:] else listed(named)
        reason = re.sub(r"^No (NPV|money): ", "", note)
        if reason != note:
            verb = "are" if named[1:] else "is"
            reason = words.for_a_client(reason)
            yield f"{names} {verb} not judged in money: {lower(reason)}"
        elif note:
            yield f"{names}: " * (len(story.all) > 1) + words.for_a_client(note)


def _of_the_run(story: Story, noted: list[str]) -> Iterator[str]:
    """A note that only other cases than the deciding ones have says whose it is."""
    deciding = (story.subject, story.advice.focus, story.main.cases[0])
    own = {note for case in deciding for note in case.details.get("notes", ())}
    owners: dict[str, list[Case]] = {}
    for case in islice(story.all.values(), _MOST_READ if set(noted) - own else 0):
        for note in case.details.get("notes", ()):
            owners.setdefault(_NUMBER.sub("", note), []).append(case)
    for note in _one_of_each_kind(sorted(noted, key=lambda note: note not in own)):
        text = words.for_a_client(note, story.results.joined.columns)
        if note in own or not (cases := owners.get(_NUMBER.sub("", note))):
            yield text
        else:
            alone = len(cases) == 1 and len(story.comparisons) == 1
            yield f"{f'With {quoted(cases[0].name)}' if alone else 'In other cases'}: {text}"


def _prices(story: Story) -> str:
    case = story.advice.focus
    if not case.has("plant_npv" if case.is_baseline else "npv"):
        return ""
    assumed = assumed_prices(story, case)
    said = f"The price{'s' * (len(assumed) > 1)} of {listed(assumed)} "
    said += "are assumptions, not quotes." if assumed[1:] else "is an assumption, not a quote."
    return sentences(said if assumed else "", turning_point(story))


def _at_the_edge(story: Story) -> str:
    """If the choice has the least or the most that was tried of something, beyond may be better."""
    choice, search = story.advice.choice, story.study.search
    if choice is None or choice.is_baseline:
        return ""
    edges = []
    for key, value in choice.choices.items():
        tried = search.space.get(key, ()) if search and story.search else story.study.sweep[key]
        if isinstance(tried, Interval):
            tried = tried.low, value, tried.at(tried.steps)
        numeric = len(tried) > 2 and all(type(each) in (int, float) for each in tried)
        if numeric and value and value in (min(tried), max(tried)):
            edges.append(words.setting(key, value, choice.currency))
    if not edges:
        return ""
    return (
        f"With {listed(edges)}, the choice is at the end of what was tried. Beyond may be better."
    )


def _building(case: Case) -> str:
    building = case.scenario.building
    if not building.is_office:
        return ""
    model = ", in a simplified model" * (building.engine == "mock")
    return f"The building is a typical one{model}. Yours may need more heating or cooling, or less."


def _one_of_each_kind(notes: Iterable[str]) -> list[str]:
    """Of notes that differ only in their numbers, the first."""
    kinds: dict[str, str] = {}
    for note in notes:
        kinds.setdefault(_NUMBER.sub("", note), note)
    return list(kinds.values())
