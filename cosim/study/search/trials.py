"""Try designs, a few at a time. Each is an option of the scenario as it stands.

The same results lead to the same designs. So a search that was cut short is simply run again, and
finds its finished cases in the folder.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from pathlib import Path
from typing import cast

import numpy as np
import pandas as pd

from cosim.diagnostics import Note
from cosim.diagnostics.codes.study import StudyCode
from cosim.errors import InputError, closest, suggest
from cosim.scenario import Study, keys
from cosim.scenario.baseline import comparable, own_value
from cosim.scenario.labels import design_name
from cosim.scenario.options import Option
from cosim.scenario.roles import has_effect
from cosim.scenario.search import Search
from cosim.simulation.case import assemble
from cosim.study.batch import publish, simulate
from cosim.study.job import Progress
from cosim.study.local import Workers
from cosim.study.plan import Plan
from cosim.study.results import Results
from cosim.study.search import found
from cosim.study.search.checks import checked
from cosim.study.search.proposals import Design, Proposals

Simulate = Callable[[Study], Results]
_COOLING = "array.cooling"
_MOCK = {"building.engine": "mock", "simulation.link": "direct", "output.timeseries": False}
_MISSES_PER_TRIAL = 4  # designs that are impossible, or not new, before a search gives up


def run_search(
    study: Study, path: Path, place: Workers | str, timeout_s: float, progress: Progress
) -> Results:
    """`progress` counts trials, with those on the mock."""
    search, done = checked(study), 0
    Plan(study)  # a fault of the scenario or a named option is not that of each design

    def run(part: Study) -> Results:
        nonlocal done
        results = Results(path, simulate(part, path, place, timeout_s))
        done += len(part.trials)
        progress(done, search.screen + search.cases)
        return results

    progress(0, search.screen + search.cases)
    screen = None
    if search.screen:
        screen = _Trials(replace(study, values={**study.values, **_MOCK}), search, run)
        screen.go_on(search.screen, first=[])
    trials = _Trials(study, search, run)
    trials.go_on(search.cases, first=screen.best(max(search.cases // 4, 2)) if screen else [])
    whole = replace(
        study, options={**study.options, **trials.options}, trials=tuple(trials.options)
    )
    record = simulate(whole, path, place, timeout_s, notes=trials.notes())
    if not trials.is_checked:
        trials.check_columns(Results(path, record))
    return publish(path, replace(record, screened=len(screen.options) if screen else 0))


class _Trials:
    def __init__(self, study: Study, search: Search, run: Simulate) -> None:
        self._study, self._search, self._run = study, search, run
        self.options: dict[str, Option] = {}
        """The designs that were tried, by name."""
        self._rows: dict[str, pd.DataFrame] = {}
        self._designs: dict[str, Design] = {}
        self._refusals: list[tuple[str, str]] = []
        """The name of each design that is not possible, and why."""
        self._repeats, self._gave_up = 0, False
        self._proposals = Proposals(search)
        coolings = search.space.get(_COOLING) or [own_value(_COOLING, study.values)]
        self._unseen = set(map(comparable, cast(Iterable[object], coolings))) - {"none"}
        """The measures that have not run yet. Each brings columns of its own."""
        self.is_checked = False

    def go_on(self, count: int, first: list[Design]) -> None:
        """Try designs until that many are done, or no other is left."""
        while (room := count - len(self.options)) > 0:
            designs = first or self._proposals.ask(min(room, self._search.batch))
            misses = max(len(self._refusals), self._repeats)
            self._gave_up = bool(designs) and misses > _MISSES_PER_TRIAL * max(count, 10)
            if not designs or self._gave_up:
                break
            known, first = len(self.options), []
            names = [self._take(design) for design in designs]
            self._try(list(self.options)[known:])
            for design, name in zip(designs, names, strict=True):
                row = self._rows[name] if name else pd.DataFrame([{}])
                cost, over = found.costs(self._search, row), found.excesses(self._search, row)
                self._proposals.tell(design, cost[0], over[0])
        if not self.options:
            name, reason = self._refusals[0]
            raise InputError(f"{self._study.source}: no design is possible: {name}: {reason}")

    def best(self, count: int) -> list[Design]:
        """Front by front, of those within the limits."""
        rows, names = pd.concat(self._rows.values()), np.array(list(self._rows))
        keeps = (found.excesses(self._search, rows) <= 0).all(axis=1, keepdims=True)
        cost = np.where(keeps, found.costs(self._search, rows), np.nan)
        chosen: list[str] = []
        while (front := np.flatnonzero(found.unbeaten(cost))).size and len(chosen) < count:
            along = front[cost[front, 0].argsort()]
            spread = np.linspace(0, len(along) - 1, min(len(along), count - len(chosen)))
            chosen += names[along[spread.round().astype(int)]].tolist()
            cost[front] = np.nan
        return [self._designs[name] for name in chosen]

    def notes(self) -> Iterator[Note]:
        if self._refusals:
            design, reason = self._refusals[0]
            count = len(self._refusals)
            yield Note(
                StudyCode.IMPOSSIBLE_DESIGNS_SKIPPED, count=count, design=design, reason=reason
            )
        if self._gave_up:
            tried, planned = len(self.options), self._search.cases
            yield Note(StudyCode.SEARCH_STOPPED_EARLY, tried=tried, planned=planned)

    def _take(self, design: Design) -> str:
        """The design's name, or nothing if it is not possible. A new one joins the options."""
        try:
            scenario = keys.build({**self._study.values, **design})
            # Designs that differ only in what has no effect are one.
            changes = {key: value for key, value in design.items() if has_effect(key, scenario)}
            name = design_name(self._search, changes)
            while name in self._study.options:
                name += " (trial)"
            self._repeats += name in self.options
            if name not in self.options:
                assemble(keys.build({**self._study.values, **changes})).check_link()
                self.options[name], self._designs[name] = Option(changes=changes), design
        except InputError as error:
            self._refusals.append((design_name(self._search, design), str(error)))
            return ""
        return name

    def _try(self, names: list[str]) -> None:
        if not names:
            return
        options = {name: self.options[name] for name in names}
        results = self._run(replace(self._study, options=options, trials=tuple(names)))
        cases = results.cases
        for case in cases["case"][cases["status"] == "ok"]:
            array = results.scenario(case).array
            self._unseen -= {array.cooling} if array.count else set()
        if not (self.is_checked or self._unseen):
            self.check_columns(results)
        for at, name in enumerate(names, 1):  # the baseline is first
            self._rows[name] = cases.iloc[[at]]

    def check_columns(self, results: Results) -> None:
        """Refuse an aim or a limit that is no column. Those go by what the cases so far have."""
        self.is_checked = True
        cases, earlier = results.cases, self._rows.values()
        numbers = list({c: 0 for rows in (cases, *earlier) for c in rows.select_dtypes("number")})
        for column in (*self._search.aims, *self._search.bounds):
            if column not in numbers:
                reasons = [f"A case failed: {error}" for _, error in results.failures]
                reasons += [" ".join(c.row.notes) for c in results.compared_cases if c.row.notes]
                is_misspelt = closest(column, numbers)
                why = reasons[0] if reasons and not is_misspelt else suggest(column, numbers)
                raise InputError(f"{self._study.source}: the results have no '{column}'. {why}")
