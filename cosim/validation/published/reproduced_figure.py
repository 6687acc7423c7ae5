"""A published figure beside this model's, and the helpers that the reproduced studies share."""

import math
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from cosim.paths import MODELS
from cosim.scenario import keys
from cosim.simulation.result import CaseResult, run_case

UNPUBLISHED = math.nan
"""Stands for the published value where the study gives none."""
MOCK_BUILDING = {"building.engine": "mock"}


@dataclass(frozen=True)
class ReproducedFigure:
    """One row of `cosim reproduce`."""

    label: str
    """Names the quantity and its unit. One that starts with "·" continues the row above it."""
    published: float
    reproduced: float
    decimals: int = 1
    target: tuple[float, float] | None = None
    """The range in which the reproduced value should lie. Without one it is only reported."""

    @property
    def meets_target(self) -> bool | None:
        """Whether the reproduced value is in the target range; None if there is no target."""
        if self.target is None:
            return None
        low, high = self.target
        return bool(low <= self.reproduced <= high)


def figure_within(
    label: str, published: float, reproduced: float, tolerance: float, decimals: int = 1
) -> ReproducedFigure:
    """A figure whose target is the published value ± `tolerance`, in the figure's own unit."""
    target = published - tolerance, published + tolerance
    return ReproducedFigure(label, published, reproduced, decimals, target)


def read_published(study: str) -> dict[str, Any]:
    """Read a study's published figures from `models/published.toml`."""
    return tomllib.loads((MODELS / "published.toml").read_text(encoding="utf-8"))[study]


def simulate(settings: Mapping[str, object]) -> CaseResult:
    """Run the case that these scenario keys describe, in the synthetic Chania year."""
    return run_case(keys.build({"simulation.link": "direct", **settings}))
