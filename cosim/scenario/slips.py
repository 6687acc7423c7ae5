"""Values and keys that are legal, but hardly what was meant."""

from collections.abc import Iterator

from cosim.notes import Caveat
from cosim.scenario.study import Study


def slips(study: Study) -> Iterator[Caveat]:
    for key in study.sweep:
        if key in study.values and not study.options:
            yield Caveat(f"{key} is both set and swept, and the sweep counts.")
