"""What page one must say because it could change the decision."""

from collections.abc import Hashable, Iterable, Iterator
from datetime import datetime

from cosim.diagnostics import Note
from cosim.diagnostics.codes.economics import EconomicsCode
from cosim.diagnostics.codes.study import StudyCode
from cosim.report import words
from cosim.report.advice import Story
from cosim.report.cases import ReportCase
from cosim.report.phrases import counted, listed, lower, quoted, sentences
from cosim.report.sections.prices import assumed_prices
from cosim.report.sections.risks import turning_point
from cosim.report.sections.search import beyond_the_limits, once_soiled
from cosim.scenario.search import Interval
from cosim.simulation.numeric_row import known
from cosim.study.recommendation import contenders

_MOST_READ = 1000  # cases, to find whose a note is
# These say that an option's figures understate it, so they matter even if it is far behind.
_OF_ANY_OPTION = (EconomicsCode.HEAT_WITHOUT_DEMAND, EconomicsCode.CHANGE_WITHOUT_EFFECT)


def caveats(story: Story) -> list[str]:
    noted = [
        note
        for note in story.results.notes
        if note.is_warning or note.code is StudyCode.FORMAT_1_ASSUMPTIONS
    ]
    synthetic = any(case.has_synthetic_weather for case in story.shown_main.cases)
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
    """Why some options have no NPV, and what else their rows say of the options that decide."""
    deciding = {case.id for case in (story.advice.focus, *story.main.rivals[:1])}
    cases_by_note: dict[Note, list[ReportCase]] = {}
    for group in story.comparisons:
        for case in group.cases:
            unpriced = case.summary.is_full_year and case.row.no_npv_reason and group.baseline
            for note in case.row.notes:
                if unpriced or note.code in _OF_ANY_OPTION or case.id in deciding:
                    cases_by_note.setdefault(note, []).append(case)
    for note in _one_of_each_kind(cases_by_note):
        cases, text = cases_by_note[note], words.for_a_client(note)
        names = _named(cases, "case")
        if note.code is EconomicsCode.RUN_SHORTER_THAN_YEAR:
            if story.search:  # or else the verdict says that much
                yield "Nothing is judged in money: that needs a whole year."
        elif note == cases[0].row.no_npv_reason:
            verb = "is" if all(case.name == cases[0].name for case in cases) else "are"
            yield f"{names} {verb} not judged in money: {lower(text)}"
        else:
            yield f"{names}: {text}" if len(story.all) > 1 else text


def _of_the_run(story: Story, noted: list[Note]) -> Iterator[str]:
    """A note of other cases than the deciding ones says whose it is, if they may yet win."""
    deciding = (story.subject, story.advice.focus, story.main.cases[0])
    own = {note for case in deciding for note in _notes_of(case)}
    may_win = {case.id for case in contenders(story.comparisons, story.advice.ground)}
    others = sorted(story.all.values(), key=lambda case: case.id not in may_win)
    owners: dict[Hashable, list[ReportCase]] = {}
    for case in others[: _MOST_READ if set(noted) - own else 0]:
        for note in _notes_of(case):
            found = owners.setdefault(_kind(note), [])
            if case.id in may_win:
                found.append(case)
    for note in _one_of_each_kind(sorted(noted, key=lambda note: note not in own)):
        text = words.for_a_client(note)
        if note in own or (cases := owners.get(_kind(note))) is None:
            yield text
        elif any(case.baseline_id == story.subject.baseline_id for case in cases):
            yield f"With {_named(cases, 'other option')}, {lower(text)}"
        elif cases:
            yield f"Under other conditions, {lower(text)}"


def _notes_of(case: ReportCase) -> tuple[Note, ...]:
    """Those of its simulation."""
    return case.details.notes if case.details else ()


def _named(cases: list[ReportCase], noun: str) -> str:
    names = list(dict.fromkeys(quoted(case.name) for case in cases[:_MOST_READ]))
    return counted(len(cases), noun) if names[3:] else listed(names)


def _prices(story: Story) -> str:
    case = story.advice.focus
    if not known(case.comparison.plant_npv if case.is_baseline else case.comparison.npv):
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
            ends = [tried.low, tried.at(tried.steps)]
        elif len(tried) > 2 and all(type(each) in (int, float) for each in tried):
            ends = [min(tried), max(tried)]
        else:
            continue
        if value and value in ends:
            edges.append(words.setting(key, value, choice.currency))
    if not edges:
        return ""
    return (
        f"With {listed(edges)}, the choice is at the end of what was tried. Beyond may be better."
    )


def _building(case: ReportCase) -> str:
    building = case.scenario.building
    if not building.is_office:
        return ""
    model = ", in a simplified model" * (building.engine == "mock")
    differ = (
        "need more heating or cooling, or less" if building.conditioned else "be hotter, or cooler"
    )
    return f"The building is a typical one{model}. Yours may {differ}."


def _one_of_each_kind(notes: Iterable[Note]) -> list[Note]:
    """Of notes that differ only in their numbers, the first."""
    kinds: dict[Hashable, Note] = {}
    for note in notes:
        kinds.setdefault(_kind(note), note)
    return list(kinds.values())


def _kind(value: Hashable) -> Hashable:
    """A note's code and values, without numbers and times.

    A sentence that was stored without a code is its note's only value, so it is a kind of its own.
    """
    if isinstance(value, Note):
        return value.code, tuple(_kind(value.values[name]) for name in sorted(value.values))
    if isinstance(value, tuple):
        return frozenset(map(_kind, value))
    return None if type(value) in (int, float, datetime) else value
