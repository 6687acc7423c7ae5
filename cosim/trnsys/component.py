"""The classes that exported Type 3157 modules import. Their names and this path must not change."""

import json
from collections.abc import Mapping, Sequence
from pathlib import Path

from cosim._compat.endless_rows import load_exported_array
from cosim.simulation.exports.trnsys_models import TrnsysArray, TrnsysBuilding
from cosim.trnsys.array_callbacks import StandaloneArrayCallbacks
from cosim.trnsys.coupled_callbacks import CoupledCallbacks


class Component(StandaloneArrayCallbacks):
    """The standalone array. The deck supplies its weather and the roof's temperature."""

    def __init__(self, name: str, array: Mapping[str, object]) -> None:
        super().__init__(name, lambda: load_exported_array(json.dumps(array)))


class CoupledArray(CoupledCallbacks):
    """The array of a scenario file. The deck supplies each roof's temperature and convection."""

    def __init__(
        self, name: str, scenario: Path, roofs: Sequence[str], outputs: Sequence[str]
    ) -> None:
        super().__init__(name, lambda: TrnsysArray.from_file(scenario), roofs, outputs)


class CoupledBuilding(CoupledCallbacks):
    """The building of a scenario file. The deck supplies each roof's heat flux and shading."""

    def __init__(
        self, name: str, scenario: Path, roofs: Sequence[str], outputs: Sequence[str]
    ) -> None:
        super().__init__(name, lambda: TrnsysBuilding.from_file(scenario), roofs, outputs)
