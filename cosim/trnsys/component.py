"""The entry points of every Type 3157 module that we have exported. Their names must stay."""

import json
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from cosim.simulation.standalone import StandaloneArray
from cosim.simulation.trnsys_models import ArrayModel, BuildingModel
from cosim.trnsys.callbacks import Callbacks
from cosim.trnsys.coupled import CoupledCallbacks


class Component(Callbacks):
    """The array by itself, under the weather that the deck gives it."""

    def __init__(self, name: str, array: dict[str, Any]) -> None:
        super().__init__(name, lambda: StandaloneArray(json.dumps(array)))


class CoupledArray(CoupledCallbacks):
    """The array of a scenario file, over roofs whose state the deck gives it."""

    def __init__(
        self, name: str, scenario: Path, roofs: Sequence[str], outputs: Sequence[str]
    ) -> None:
        super().__init__(name, lambda: ArrayModel.from_file(scenario), roofs, outputs)


class CoupledBuilding(CoupledCallbacks):
    """The building of a scenario file, under the heat and shade that the deck gives its roofs."""

    def __init__(
        self, name: str, scenario: Path, roofs: Sequence[str], outputs: Sequence[str]
    ) -> None:
        super().__init__(name, lambda: BuildingModel.from_file(scenario), roofs, outputs)
