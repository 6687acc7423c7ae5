"""Check that the coupling by itself leaves a user's model unchanged.

The unmodified model is run for one day. So are its *neutral twins*: copies with all of the
coupling's objects and actuators in place, at values that should have no effect. Zone temperatures,
loads, meters and HVAC sizes must agree.
"""

import hashlib
import subprocess
import tempfile
from collections.abc import Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from cosim.building.component_sizes import size_differences
from cosim.building.install import EnergyPlusInstall
from cosim.building.neutral_run import run_neutral
from cosim.building.neutral_twin_outputs import (
    TwinOutputs,
    output_differences,
    read_outputs,
    with_check_outputs,
)
from cosim.building.run_files import IDF_FILE
from cosim.building.uncoupled_run import run_uncoupled
from cosim.errors import EngineError
from cosim.native.model_image import ModelImage

_MAX_DIFFERENCES_SHOWN = 5
_passed: set[str] = set()
"""Content digests of the twins that have passed the check in this process."""


@dataclass(frozen=True)
class NeutralTwin:
    """A one-day run of a model with the coupling in place at neutral values."""

    idf: str
    image: ModelImage
    steps: int
    layer_m2: float
    """Roof area [m²] with an added coating layer, which can't be perfectly neutral."""
    keeps_hvac_sizes: bool
    """False if the HVAC is sized with that layer in place, so that sizes may differ."""


def check_twins(
    unmodified: Mapping[str, bytes],
    twins: Sequence[NeutralTwin],
    install: EnergyPlusInstall,
    timeout_s: float | None,
) -> None:
    """Run the model and its twins, and raise `EngineError` unless all of them run and agree.

    `unmodified` holds the model's input files by name. The twins use the same files, except for the
    IDF. `timeout_s` limits each run [s].
    """
    model_digest = hashlib.sha256(b"".join([bytes(install.library), *unmodified.values()])).digest()
    unchecked = {}
    for twin in twins:
        digest = hashlib.sha256(model_digest + twin.idf.encode()).hexdigest()
        if digest not in _passed:
            unchecked[digest] = twin
    if not unchecked:
        return
    run = partial(_run, unmodified, install, timeout_s)
    with ThreadPoolExecutor(1 + len(unchecked)) as pool:
        reference, *runs = (pool.submit(run, twin) for twin in (None, *unchecked.values()))
    # An error in the unmodified model is raised before any in a twin.
    reference.result()
    for (digest, twin), twin_run in zip(unchecked.items(), runs, strict=True):
        addition = "a coating of the same colour as the roof" if twin.layer_m2 else "the coupling"
        try:
            expected, actual = reference.result(), twin_run.result()
        except EngineError as error:
            raise EngineError(f"it runs by itself, but not with {addition}. {error}") from None
        if twin.layer_m2 and actual.warm_up_days != expected.warm_up_days:
            # The layer changed when the warm-up converged, so the two runs started from different
            # states. Repeat both with the same number of warm-up days.
            days = max(actual.warm_up_days, expected.warm_up_days)
            expected, actual = run(None, days), run(twin, days)
        resized = size_differences(expected.sizes, actual.sizes) if twin.keeps_hvac_sizes else []
        differing = [*resized[:2], *output_differences(expected, actual, twin.layer_m2)]
        if differing:
            raise EngineError(_failure_message(addition, differing, in_sizing=bool(resized)))
        _passed.add(digest)


def _run(
    unmodified: Mapping[str, bytes],
    install: EnergyPlusInstall,
    timeout_s: float | None,
    twin: NeutralTwin | None,
    warm_up_days: int | None = None,
) -> TwinOutputs:
    """Run a twin, or the unmodified model if `twin` is None."""
    idf = with_check_outputs(twin.idf if twin else unmodified[IDF_FILE].decode(), warm_up_days)
    with tempfile.TemporaryDirectory(prefix="cosim-", ignore_cleanup_errors=True) as name:
        folder = Path(name)
        for file_name, content in {**unmodified, IDF_FILE: idf.encode()}.items():
            (folder / file_name).write_bytes(content)
        try:
            if twin:
                run_neutral(folder, twin.image, twin.steps, timeout_s)
            else:
                run_uncoupled(folder, install=install, timeout_s=timeout_s)
        except subprocess.TimeoutExpired:
            raise EngineError(
                f"its one-day check exceeded the time limit of {timeout_s:g} s. "
                "Increase it with --timeout."
            ) from None
        return read_outputs(folder)


def _failure_message(addition: str, differing: list[str], in_sizing: bool) -> str:
    lines = differing[:_MAX_DIFFERENCES_SHOWN]
    if len(differing) > len(lines):
        lines.append(f"and {len(differing) - len(lines)} more")
    if in_sizing:
        hint = (
            "To keep the existing HVAC sizes, the roof's construction is switched during sizing, "
            "which interferes with anything else that switches constructions. Enter the HVAC "
            "sizes in the model and remove its Sizing:Zone objects; or, for a new building, set "
            "building.resize_hvac = true."
        )
    else:
        hint = (
            "Look for objects that refer to the roof's construction or its materials, or that set "
            "absorptances, such as an EMS program. building.roof_surfaces can exclude a roof."
        )
    return (
        f"{addition} changes this model by itself, so its results would be wrong. In a one-day "
        "check with no heat flux and no shading, these values differ from the unmodified model's:"
        + "".join(f"\n  {line}" for line in lines)
        + f"\n{hint}"
    )
