"""Prove that the coupling changes nothing by itself.

A user's model runs for a day untouched. So do its twins, which have all our objects and actuators
in place at neutral values. Their zone temperatures, loads, meters and plant must agree.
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
from cosim.building.install import Install
from cosim.building.messages import IDF
from cosim.building.neutral_run import run_neutral
from cosim.building.plain import run_plain
from cosim.building.twin_outputs import Outputs, differences, read_outputs, with_outputs
from cosim.errors import EngineError
from cosim.native.image import Image

_DIFFERENCES_SHOWN = 5
_passed: set[str] = set()
"""The digests of the twins that have agreed with their models in this process."""


@dataclass(frozen=True)
class Twin:
    """A model with the coupling in place, for one day."""

    idf: str
    image: Image
    steps: int
    layer_m2: float
    """The area of its roofs that has a coating's layer, which can't be quite neutral."""
    keeps_plant: bool
    """False if its HVAC is sized with that layer on."""


def check_twins(
    untouched: Mapping[str, bytes], twins: Sequence[Twin], install: Install, timeout_s: float | None
) -> None:
    """Raise an `EngineError` that says why, unless all run and agree.

    `untouched` holds the model's input files by name. The twins have the same but for the IDF.
    """
    model = hashlib.sha256(b"".join([bytes(install.library), *untouched.values()])).digest()
    digests = (hashlib.sha256(model + twin.idf.encode()).hexdigest() for twin in twins)
    untried = {d: twin for d, twin in zip(digests, twins, strict=True) if d not in _passed}
    if not untried:
        return
    run = partial(_run, untouched, install, timeout_s)
    with ThreadPoolExecutor(1 + len(untried)) as pool:
        reference, *runs = (pool.submit(run, twin) for twin in (None, *untried.values()))
    reference.result()  # a fault of the model's own comes first
    for (digest, twin), ended in zip(untried.items(), runs, strict=True):
        with_what = "a coating of the roof's own colour" if twin.layer_m2 else "the coupling"
        try:
            expected, found = reference.result(), ended.result()
        except EngineError as error:
            raise EngineError(f"it runs by itself, but not with {with_what}. {error}") from None
        if twin.layer_m2 and found.warm_up_days != expected.warm_up_days:
            # The layer tipped the warm-up's test of convergence, so the two days began unlike.
            days = max(found.warm_up_days, expected.warm_up_days)
            expected, found = run(None, days), run(twin, days)
        resized = size_differences(expected.sizes, found.sizes) if twin.keeps_plant else []
        if differing := [*resized[:2], *differences(expected, found, twin.layer_m2)]:
            raise EngineError(_refusal(with_what, differing, in_sizing=bool(resized)))
        _passed.add(digest)


def _run(
    untouched: Mapping[str, bytes],
    install: Install,
    timeout_s: float | None,
    twin: Twin | None,
    warm_up_days: int | None = None,
) -> Outputs:
    """Run a twin, or else the untouched model."""
    idf = with_outputs(twin.idf if twin else untouched[IDF].decode(), warm_up_days)
    with tempfile.TemporaryDirectory(prefix="cosim-", ignore_cleanup_errors=True) as name:
        folder = Path(name)
        for file_name, content in {**untouched, IDF: idf.encode()}.items():
            (folder / file_name).write_bytes(content)
        try:
            if twin:
                run_neutral(folder, twin.image, twin.steps, timeout_s)
            else:
                run_plain(folder, install=install, timeout_s=timeout_s)
        except subprocess.TimeoutExpired:
            raise EngineError(
                f"its trial day ran past the time limit of {timeout_s:g} s. "
                "Raise that with --timeout."
            ) from None
        return read_outputs(folder)


def _refusal(with_what: str, differing: list[str], in_sizing: bool) -> str:
    lines = differing[:_DIFFERENCES_SHOWN]
    if len(differing) > len(lines):
        lines.append(f"and {len(differing) - len(lines)} more")
    way_out = (
        "To keep the plant, the roof's construction is switched while the HVAC is sized, which "
        "disturbs whatever else switches constructions. Give the plant's sizes in the model and "
        "remove its Sizing:Zone objects; or, for a new building, set building.resize_hvac = true."
        if in_sizing
        else "Look for what refers to the roof's construction or its materials, or sets "
        "absorptances, as an EMS program may. building.roof_surfaces can leave a roof out."
    )
    return (
        f"{with_what} changes this model by itself, so its results would be wrong. On a trial day "
        "with no heat and no shade from the array, these differ from the untouched model's:"
        + "".join(f"\n  {line}" for line in lines)
        + f"\n{way_out}"
    )
