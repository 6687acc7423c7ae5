"""The entry point of every Type 3157 module that we have exported. Its name must stay."""

import json
from typing import Any

from cosim.simulation.standalone import StandaloneArray
from cosim.trnsys.callbacks import Callbacks


class Component(Callbacks):
    def __init__(self, name: str, array: dict[str, Any]) -> None:
        super().__init__(name, lambda: StandaloneArray(json.dumps(array)))
