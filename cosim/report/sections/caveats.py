"""What page one must say because it could change the decision."""

import re
from collections.abc import Iterable, Iterator

from cosim.report import words
from cosim.report.advice import Story
from cosim.report.cases import Case
from cosim.report.phrases import counted, listed, lower, quoted, sentences
from cosim.report.sections.prices import assumed_prices
from cosim.report.sections.risks import turning_point
from cosim.report.sections.search import beyond_the_limits, once_soiled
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
        once_soiled(story),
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
        if cases[0]["days"] < 365:
            if story.search:  # or else the verdict says that much
                yield "Nothing is judged in money: that needs a whole year."
            note = note.partition(". ")[2]
        names = _named(cases, "case")
        reason = re.sub(r"^No (NPV|money): ", "", note)
        if reason != note:
            verb = "is" if names == quoted(cases[0].name) else "are"
            reason = words.for_a_client(reason)
            yield f"{names} {verb} not judged in money: {lower(reason)}"
        elif note:
            yield f"{names}: " * (len(story.all) > 1) + words.for_a_client(note)


def _of_the_run(story: Story, noted: list[str]) -> Iterator[str]:
    """A note of other cases than the deciding ones says whose it is, if they may yet win."""
    deciding = (story.subject, story.advice.focus, story.main.cases[0])
    own = {note for case in deciding for note in case.details.get("notes", ())}
    contenders = {case["case"] for case in _contenders(story)}
    others = sorted(story.all.values(), key=lambda case: case["case"] not in contenders)
    owners: dict[str, list[Case]] = {}
    for case in others[: _MOST_READ if set(noted) - own else 0]:
        for note in case.details.get("notes", ()):
            found = owners.setdefault(_NUMBER.sub("", note), [])
            found += [case] * (case["case"] in contenders)
    for note in _one_of_each_kind(sorted(noted, key=lambda note: note not in own)):
        text = words.for_a_client(note, story.results.joined.columns)
        if note in own or (cases := owners.get(_NUMBER.sub("", note))) is None:
            yield text
        elif any(case["baseline"] == story.subject["baseline"] for case in cases):
            yield f"With {_named(cases, 'other option')}, {lower(text)}"
        elif cases:
            yield f"Under other conditions, {lower(text)}"


def _contenders(story: Story) -> Iterator[Case]:
    """All but those that lose even in their good case, or that a search has beaten."""
    for comparison in story.comparisons:
        best_npv = max((case["npv"] for case in comparison.cases if case.has("npv")), default=0)
        for case in comparison.cases:
            loses = story.advice.ground == "money" and case["npv_p90"] < best_npv
            if case["front"] if story.search else case.is_baseline or not loses:
                yield case


def _named(cases: list[Case], noun: str) -> str:
    names = list(dict.fromkeys(quoted(case.name) for case in cases[:_MOST_READ]))
    return counted(len(cases), noun) if names[3:] else listed(names)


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
    differ = (
        "need more heating or cooling, or less" if building.conditioned else "be hotter, or cooler"
    )
    return f"The building is a typical one{model}. Yours may {differ}."


def _one_of_each_kind(notes: Iterable[str]) -> list[str]:
    """Of notes that differ only in their numbers, the first."""
    kinds: dict[str, str] = {}
    for note in notes:
        kinds.setdefault(_NUMBER.sub("", note), note)
    return list(kinds.values())
