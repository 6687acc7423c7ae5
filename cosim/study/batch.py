"""Run the cases of a study that its folder doesn't hold yet."""

import hashlib
from collections.abc import Iterable
from contextlib import closing
from pathlib import Path

from cosim.diagnostics import Note, warnings_first
from cosim.io import atomic
from cosim.money.remarks import assumptions
from cosim.notes import coded
from cosim.scenario import Study
from cosim.scenario.input_warnings import input_warnings
from cosim.simulation.orientation import with_baseline_azimuth
from cosim.study.cluster import run_on_cluster
from cosim.study.folder import STUDY, Folder
from cosim.study.job import Progress, silent
from cosim.study.local import Workers
from cosim.study.plan import Entry, Plan
from cosim.study.plant import capacity_notes, must_keep_plant, plant_failure, stored_sizes
from cosim.study.records import (
    SimulationRecord,
    StudyCaseRecord,
    StudyRecord,
    plain_mapping,
    recorded_study,
    study_as_json,
    to_json,
)
from cosim.study.results import Results
from cosim.study.tables import to_csv


def simulate(
    study: Study,
    path: Path,
    place: Workers | str,
    timeout_s: float,
    progress: Progress = silent,
    notes: Iterable[Note] = (),
) -> StudyRecord:
    """The study's record. `place` is this machine's workers, or the address of a scheduler."""
    plan, folder = Plan(with_baseline_azimuth(study)), Folder(path)
    plan.try_out(lambda name: folder.finished(name) is None, timeout_s)
    folder.prepare()
    for name, hours in plan.tariff_files.contents.items():
        atomic.write(folder.inputs / name, hours)
    missing = _reuse(plan, folder)
    errors: dict[str, str] = {}
    progress(0, len(missing))
    if missing:
        waiting = (plan.job(entries[0]) for entries in missing.values())
        if isinstance(place, str):
            outcomes = run_on_cluster(waiting, plan.files, timeout_s, place)
        else:
            outcomes = place.run(waiting, len(missing), plan.files, timeout_s)
        with closing(outcomes):
            for done, (job, outcome) in enumerate(outcomes, 1):
                first, *twins = missing[job.key]
                folder.store(first.name, job.scenario, outcome)
                for entry in twins:
                    folder.store(entry.name, plan.scenario(entry), outcome)
                if outcome.error:
                    errors[job.key] = outcome.error
                progress(done, len(missing))
    return _study_record(plan, folder, errors, notes)


def publish(path: Path, record: StudyRecord) -> Results:
    """Write a study's tables, and make it the folder's latest."""
    folder, results = Folder(path), Results(path, record)
    folder.publish(results.id, STUDY, record.to_json())
    folder.publish(results.id, "summary.csv", to_csv(results.summary))
    folder.publish(results.id, "comparison.csv", to_csv(results.comparison))
    folder.publish(results.id, "cashflow.csv", to_csv(results.cash_flows))
    folder.publish(results.id, "purchases.csv", to_csv(results.purchases))
    folder.publish(results.id, "sensitivity.csv", to_csv(results.sensitivity))
    return results


def _reuse(plan: Plan, folder: Folder) -> dict[str, list[Entry]]:
    """Serve what the folder can. Returns the other entries, by their key."""
    stored = folder.names_by_key()
    missing: dict[str, list[Entry]] = {}
    for entry in (*plan.entries, *plan.aged.values()):
        if folder.finished(entry.name):
            continue
        if twin := next(filter(None, map(folder.outcome, stored.get(entry.key, ()))), None):
            folder.store(entry.name, plan.scenario(entry), twin)
        else:
            missing.setdefault(entry.key, []).append(entry)
    return missing


def _compare_plants(plan: Plan, folder: Folder) -> tuple[dict[str, str], list[Note]]:
    """The errors of the cases that didn't keep their baseline's plant, by name; and notes."""
    errors: dict[str, str] = {}
    resized = []
    for entry in (*plan.entries, *plan.aged.values()):
        baseline = plan.entries[plan.study.baseline(entry.position)]
        if entry is baseline or not (entry.has_model and baseline.has_model):
            continue
        if not (folder.finished(entry.name) and folder.finished(baseline.name)):
            continue
        sizes, expected = (stored_sizes(folder.cases / one.name) for one in (entry, baseline))
        if must_keep_plant(plan.scenario(entry), plan.baseline(baseline.position)):
            if error := plant_failure(sizes, expected):
                errors[entry.name] = error
        elif entry.aged_reflectance is None:
            resized.append((sizes, expected))
    return errors, capacity_notes(resized)


def _study_record(
    plan: Plan, folder: Folder, errors: dict[str, str], own_notes: Iterable[Note]
) -> StudyRecord:
    """`errors` says why simulations failed, by their keys."""
    study, cases = plan.study, []
    of_economics: dict[Note, None] = {}
    of_cases: dict[Note, None] = {}
    plant_errors, of_plant = _compare_plants(plan, folder)

    def simulation(entry: Entry) -> SimulationRecord:
        if entry.name in plant_errors:
            return SimulationRecord(entry.name, None, plant_errors[entry.name])
        if (details := folder.finished(entry.name)) is None:
            error = errors.get(entry.key, "Its files were removed.")
            return SimulationRecord(entry.name, None, error)
        of_cases.update(dict.fromkeys(details.notes))
        return SimulationRecord(entry.name, details.summary)

    for position, entry in enumerate(plan.entries):
        new = simulation(entry)
        aged = simulation(plan.aged[position]) if position in plan.aged else None
        swept, files = plain_mapping(study.swept(position)), plan.tariff_files.of_case
        cases.append(StudyCaseRecord(new, aged, swept, entry.azimuth, files.get(position, {})))
        if new.summary and new.summary.is_full_year:
            baseline = plan.baseline(study.baseline(position))
            of_economics |= dict.fromkeys(assumptions(plan.scenario(entry), baseline, new.summary))
    used = [entry.name for entry in plan.entries], list(plan.tariff_files.contents)
    identity = hashlib.sha256(to_json(study_as_json(study) | {"used": used})).hexdigest()[:12]
    of_study = *input_warnings(study), *own_notes, *of_plant
    notes = coded([*of_study, *of_economics, *plan.tariff_files.notes, *of_cases])
    recorded = recorded_study(study, source=str(folder.path))
    return StudyRecord(identity, recorded, warnings_first(notes), tuple(cases))
