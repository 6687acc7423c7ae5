"""One published figure beside ours, and what the studies share."""

import math
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from typing import Any

from cosim.paths import MODELS
from cosim.scenario import keys
from cosim.simulation.result import CaseResult, run_case

UNPUBLISHED = math.nan
MOCK = {"building.engine": "mock"}


@dataclass(frozen=True)
class Check:
    name: str
    published: float
    ours: float
    decimals: int = 1
    limits: tuple[float, float] | None = None
    """Where ours should lie. Without limits the figure is only reported."""

    @property
    def target(self) -> str:
        return " to ".join(f"{limit:z.{self.decimals}f}" for limit in self.limits or ())

    @property
    def verdict(self) -> str:
        if self.limits is None:
            return ""
        return "met" if self.limits[0] <= self.ours <= self.limits[1] else "missed"


def near(name: str, figure: float, ours: float, within: float, decimals: int = 1) -> Check:
    return Check(name, figure, ours, decimals, (figure - within, figure + within))


@cache
def published(study: str) -> dict[str, Any]:
    """A study's figures, from `models/published.toml`."""
    return tomllib.loads((MODELS / "published.toml").read_text(encoding="utf-8"))[study]


def run(values: Mapping[str, Any]) -> CaseResult:
    """The case with these keys, on the Chania year."""
    return run_case(keys.build({"simulation.link": "direct", **values}))
