"""Run a study, or a search, from start to report.

The slow imports come late: a repeated run needs few of them, and workers can start meanwhile.
"""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

from cosim.catalog.ranges import as_typed
from cosim.errors import InputError
from cosim.scenario import Scenario, Study, keys
from cosim.study.folder import Folder
from cosim.study.job import silent
from cosim.study.local import Workers
from cosim.study.seal import Seal

if TYPE_CHECKING:
    from cosim.study.results import Results


def run_study(
    study: Study | Scenario,
    folder: str | Path = "results",
    *,
    jobs: int | None = None,
    timeout_s: float = 3600,
    scheduler: str | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> "Results":
    """Check every case, run those that `folder` doesn't hold yet, and write tables and report.

    Cases run in `jobs` processes (by default one for each core), or on the dask scheduler at that
    address. One that fails, or runs past `timeout_s`, is marked in the summary; nothing is raised.
    `progress` is told how many simulations have ended and how many are needed.
    """
    _check(jobs, timeout_s)
    if isinstance(study, Scenario):
        study = Study(_as_given(study), {})
    folder, tell = Path(folder), progress or silent
    seal = Seal(study, folder)
    if results := seal.results():
        tell(0, 0)
        return results

    with Workers(jobs) as workers:
        if not (scheduler or Folder(folder).cases.exists()):  # so there is work for them
            workers.start(study.simulations)
        from cosim.study.batch import publish, simulate

        record = simulate(study, folder, scheduler or workers, timeout_s, tell)
    results = publish(folder, record)
    _report(results)
    seal.set(results.id)
    return results


def optimize(
    study: Study,
    folder: str | Path = "results",
    *,
    jobs: int | None = None,
    timeout_s: float = 3600,
    scheduler: str | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> "Results":
    """Search as the study's `[optimize]` says. The answer is in the results' `search`.

    The other arguments are those of `run_study`, but `progress` counts trials.
    """
    _check(jobs, timeout_s)
    if isinstance(study, Scenario):
        raise InputError("A Scenario has no [optimize]. Read the file with load_study.")
    with Workers(jobs) as workers:
        if study.search and not scheduler:
            workers.start(study.search.batch)
        from cosim.study.search.trials import run_search

        place = scheduler or workers
        results = run_search(study, Path(folder), place, timeout_s, progress or silent)
    _report(results)
    return results


def _as_given(scenario: Scenario) -> dict[str, object]:
    """Only the keys that were set, so that the report tells them from our assumptions."""
    whole = as_typed(keys.values_of(scenario))
    named = dict(keys.flatten(scenario.model_dump(exclude_unset=True, exclude_none=True)))
    given = {key: value for key, value in whole.items() if key in named}
    return given if as_typed(keys.values_of(keys.build(given))) == whole else whole


def _report(results: "Results") -> None:
    if results.study.case(0)[1].output.report:
        from cosim.report import write_report

        write_report(results)


def _check(jobs: int | None, timeout_s: float) -> None:
    if (jobs is not None and jobs < 1) or not timeout_s > 0:
        raise InputError("The number of jobs and the time limit must be above 0.")
