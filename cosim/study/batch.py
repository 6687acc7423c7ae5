"""Run the cases of a study that its folder doesn't hold yet."""

import hashlib
import json
from collections.abc import Callable
from contextlib import closing
from pathlib import Path
from typing import Any

from cosim.errors import InputError
from cosim.scenario import Study
from cosim.study.cluster import run_on_cluster
from cosim.study.folder import STUDY, Folder, to_json
from cosim.study.local import cores, run_locally
from cosim.study.plan import Plan
from cosim.study.results import Results
from cosim.study.tables import to_csv

Progress = Callable[[int, int], None]
"""Is told how many simulations have ended, and how many this run needs."""


def run_batch(
    study: Study,
    path: Path,
    jobs: int | None,
    timeout_s: float,
    scheduler: str | None,
    progress: Progress,
) -> Results:
    if (jobs is not None and jobs < 1) or not timeout_s > 0:
        raise InputError("The number of jobs and the time limit must be above 0.")
    plan, folder = Plan(study), Folder(path)
    plan.try_out(lambda name: folder.record(name) is None)
    folder.prepare()
    missing = _reuse(plan, folder)
    errors: dict[str, str] = {}
    progress(0, len(missing))
    if missing:
        waiting = (plan.job(positions[0]) for positions in missing.values())
        if scheduler:
            outcomes = run_on_cluster(waiting, plan.files, timeout_s, scheduler)
        else:
            outcomes = run_locally(
                waiting, plan.files, timeout_s, min(jobs or cores(), len(missing))
            )
        with closing(outcomes):
            for done, (job, outcome) in enumerate(outcomes, 1):
                for position in missing[job.key]:
                    folder.store(plan.entries[position].name, study.case(position)[1], outcome)
                if outcome.error:
                    errors[job.key] = outcome.error
                progress(done, len(missing))

    content = to_json(_study_record(plan, folder, errors))
    results = Results(path, json.loads(content))
    folder.publish(results.id, STUDY, content)
    folder.publish(results.id, "summary.csv", to_csv(results.summary))
    folder.publish(results.id, "comparison.csv", to_csv(results.comparison))
    return results


def _reuse(plan: Plan, folder: Folder) -> dict[str, list[int]]:
    """Serve what the folder can. Returns the positions of the other cases, by their key."""
    stored = folder.names_by_key()
    missing: dict[str, list[int]] = {}
    for position, entry in enumerate(plan.entries):
        if folder.record(entry.name):
            continue
        if twin := next(filter(None, map(folder.outcome, stored.get(entry.key, ()))), None):
            folder.store(entry.name, plan.study.case(position)[1], twin)
        else:
            missing.setdefault(entry.key, []).append(position)
    return missing


def _study_record(plan: Plan, folder: Folder, errors: dict[str, str]) -> dict[str, Any]:
    study, cases = plan.study, []
    notes: dict[str, None] = {}
    for position, entry in enumerate(plan.entries):
        record = folder.record(entry.name) or {}
        notes |= dict.fromkeys(record.get("notes", ()))
        cases.append(
            {
                "case": entry.name,
                "status": "ok" if record else "failed",
                "error": "" if record else errors.get(entry.key, "Its files were removed."),
                "swept": study.swept(position),
                "summary": record.get("summary", {}),
            }
        )
    inputs = {"values": study.values, "sweep": study.sweep}
    identity = hashlib.sha256(to_json(inputs | {"cases": [e.name for e in plan.entries]}))
    return {"id": identity.hexdigest()[:12], **inputs, "notes": list(notes), "cases": cases}
