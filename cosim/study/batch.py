"""Run the cases of a study that its folder doesn't hold yet."""

import hashlib
import json
import math
from collections.abc import Iterable
from contextlib import closing
from pathlib import Path
from typing import Any

from cosim.io import atomic
from cosim.money.remarks import assumptions
from cosim.notes import caveats, in_order, restored
from cosim.scenario import Study
from cosim.scenario.input_warnings import input_warnings
from cosim.simulation.orientation import with_baseline_azimuth
from cosim.study.cluster import run_on_cluster
from cosim.study.folder import STUDY, Folder, to_json
from cosim.study.job import Progress, silent
from cosim.study.local import Workers
from cosim.study.plan import Entry, Plan
from cosim.study.plant import capacity_notes, must_keep_plant, plant_failure, stored_sizes
from cosim.study.results import Results
from cosim.study.tables import to_csv


def simulate(
    study: Study,
    path: Path,
    place: Workers | str,
    timeout_s: float,
    progress: Progress = silent,
    notes: Iterable[str] = (),
) -> dict[str, Any]:
    """The study's record. `place` is this machine's workers, or the address of a scheduler."""
    plan, folder = Plan(with_baseline_azimuth(study)), Folder(path)
    plan.try_out(lambda name: folder.record(name) is None, timeout_s)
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


def publish(path: Path, record: dict[str, Any]) -> Results:
    """Write a study's tables, and make it the folder's latest."""
    folder, content = Folder(path), to_json(record)
    results = Results(path, json.loads(content))
    folder.publish(results.id, STUDY, content)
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
        if folder.record(entry.name):
            continue
        if twin := next(filter(None, map(folder.outcome, stored.get(entry.key, ()))), None):
            folder.store(entry.name, plan.scenario(entry), twin)
        else:
            missing.setdefault(entry.key, []).append(entry)
    return missing


def _compare_plants(plan: Plan, folder: Folder) -> tuple[dict[str, str], list[str]]:
    """The errors of the cases that didn't keep their baseline's plant, by name; and notes."""
    errors: dict[str, str] = {}
    resized = []
    for entry in (*plan.entries, *plan.aged.values()):
        baseline = plan.entries[plan.study.baseline(entry.position)]
        if entry is baseline or not (entry.has_model and baseline.has_model):
            continue
        if not (folder.record(entry.name) and folder.record(baseline.name)):
            continue
        sizes, expected = (stored_sizes(folder.cases / one.name) for one in (entry, baseline))
        if must_keep_plant(plan.scenario(entry), plan.baseline(baseline.position)):
            if error := plant_failure(sizes, expected):
                errors[entry.name] = error
        elif entry.aged_reflectance is None:
            resized.append((sizes, expected))
    return errors, capacity_notes(resized)


def _study_record(
    plan: Plan, folder: Folder, errors: dict[str, str], own_notes: Iterable[str]
) -> dict[str, Any]:
    study, cases = plan.study, []
    on_money: dict[str, None] = {}
    notes: dict[str, None] = {}

    plant_errors, on_plant = _compare_plants(plan, folder)

    def outcome(entry: Entry) -> dict[str, Any]:
        record = {} if entry.name in plant_errors else folder.record(entry.name) or {}
        notes.update(dict.fromkeys(restored(record.get("notes", ()), record.get("caveats", ()))))
        error = plant_errors.get(entry.name) or errors.get(entry.key, "Its files were removed.")
        return {
            "case": entry.name,
            "status": "ok" if record else "failed",
            "error": "" if record else error,
            "summary": record.get("summary", {}),
        }

    for position, entry in enumerate(plan.entries):
        case = outcome(entry) | {"swept": study.swept(position)}
        case["azimuth"] = entry.azimuth
        if position in plan.aged:
            case["aged"] = outcome(plan.aged[position])
        if files := plan.tariff_files.of_case.get(position):
            case["files"] = files
        if case["summary"].get("days", 0) >= 365:
            summary = {name: math.nan if v is None else v for name, v in case["summary"].items()}
            baseline = plan.baseline(study.baseline(position))
            on_money |= dict.fromkeys(assumptions(plan.scenario(entry), baseline, summary))
        cases.append(case)
    inputs = study.as_typed
    if study.search and study.trials:
        inputs |= {"optimize": study.search.model_dump(), "trials": study.trials}
    used = [entry.name for entry in plan.entries], list(plan.tariff_files.contents)
    identity = hashlib.sha256(to_json(inputs | {"used": used})).hexdigest()[:12]
    said = in_order(
        [*input_warnings(study), *own_notes, *on_plant, *on_money, *plan.tariff_files.notes, *notes]
    )
    return {"id": identity, **inputs, "notes": said, "caveats": caveats(said), "cases": cases}
