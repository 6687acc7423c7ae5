"""A stand-in for TRNSYS's kernel: it runs a deck's Type 3157 units as trnsystor reads them."""

import re
import runpy
import sys
import warnings
from dataclasses import dataclass, field
from fractions import Fraction
from pathlib import Path
from unittest.mock import Mock

import numpy as np
import pandas as pd
import pytest

PYTHON, PRINTER = 3157, 25
# Each Type's number of parameters, from real decks. trnsystor reads no wiring without a proforma.
PARAMETERS = {PYTHON: 4, PRINTER: 10}
PROFORMA_PORTS = 40
WILD_GUESSES = [0.0, 1e12, -1e12, -273.15, 500.0, float("nan"), float("inf")]


@dataclass
class Unit:
    type: int
    parameters: list
    sources: list
    """For each input a unit and its output, counted from 1, or None."""
    labels: list
    """A module's file, or a printer's columns."""


@dataclass
class Deck:
    folder: Path
    start_h: float
    stop_h: float
    step_h: float
    units: dict
    data: dict = field(default_factory=dict)

    def run(self, user_inputs=None, wild=False, reverse=False):
        """The printer's table. `user_inputs` gives a module's unconnected inputs, by its name."""
        numbers = sorted((n for n, u in self.units.items() if u.type == PYTHON), reverse=reverse)
        modules = {n: runpy.run_path(str(self.folder / self.units[n].labels[0])) for n in numbers}
        names = {n: Path(self.units[n].labels[0]).stem for n in numbers}
        (printer,) = (unit for unit in self.units.values() if unit.type == PRINTER)
        steps = round((self.stop_h - self.start_h) / self.step_h)
        for number, name in names.items():
            _, inputs, outputs, _ = map(int, self.units[number].parameters)
            self.data[name] = {
                "inputs": np.zeros(inputs),
                "outputs": np.zeros(outputs),
                "simulation time step": self.step_h,
                "total number of time steps": steps + 1,
            }
        random = np.random.default_rng(0)

        def values(unit, constants=()):
            constants = iter(constants)
            return [
                self.data[names[source[0]]]["outputs"][source[1] - 1]
                if source
                else next(constants, 0.0)
                for source in unit.sources
            ]

        def call(function, step, guessing=False):
            for number, name in names.items():
                unit_data = self.data[name]
                unit_data["time"] = self.start_h + step * self.step_h
                unit_data["current time step number"] = step
                unit_data["inputs"][:] = values(
                    self.units[number], (user_inputs or {}).get(name, ())
                )
                if guessing:
                    unit_data["inputs"][:] = random.choice(WILD_GUESSES, len(unit_data["inputs"]))
                modules[number][function](self.data)
                assert np.isfinite(unit_data["outputs"]).all()

        rows = {}
        try:
            call("Initialization", 0)
            call("StartTime", 0)
            call("EndOfTimeStep", 0)
            for step in range(1, steps + 1):
                for guessing in [True, True] * wild + [False] * 3:
                    call("Iteration", step, guessing)
                time_h = self.start_h + step * self.step_h
                if time_h > printer.parameters[1] + self.step_h / 2:
                    rows[time_h] = values(printer)
                call("EndOfTimeStep", step)
        finally:
            for module in modules.values():
                module["LastCallOfSimulation"](self.data)
        return pd.DataFrame(rows.values(), rows, printer.labels)


def proforma(type_number):
    counts = {
        "parameter": PARAMETERS[type_number],
        "input": PROFORMA_PORTS,
        "output": PROFORMA_PORTS,
    }
    ports = [(role, f"{role}{n}") for role, count in counts.items() for n in range(count)]
    variables = "".join(
        f"<variable><order>{order}</order><name>{name}</name><role>{role}</role>"
        "<dimension>any</dimension><unit>any</unit><type>real</type><min>-Inf</min><max>+Inf</max>"
        "<default>0</default></variable>"
        for order, (role, name) in enumerate(ports, 1)
    )
    return (
        f"<TrnsysModel><object>Type</object><type>{type_number}</type>"
        f"<variables>{variables}</variables><cycles></cycles></TrnsysModel>"
    )


@pytest.fixture
def trnsystor(monkeypatch):
    monkeypatch.setitem(sys.modules, "outdated", Mock())  # it would ask PyPI for news
    quantity = pytest.importorskip("pint").Quantity  # it has since moved
    monkeypatch.setitem(sys.modules, "pint.quantity", Mock(_Quantity=quantity))
    with warnings.catch_warnings(action="ignore"):
        parser = pytest.importorskip("trnsystor")
        # Or a constant would keep the value that it had in another test's deck.
        monkeypatch.setattr(parser.statement.Constant, "instances", {})
        yield parser


@pytest.fixture
def read_deck(trnsystor, tmp_path_factory):
    proformas = tmp_path_factory.mktemp("proformas")
    for number in PARAMETERS:
        (proformas / f"Type{number}.xml").write_text(proforma(number), encoding="utf-8")

    def read(path):
        parsed = trnsystor.Deck.read_file(path, proforma_root=proformas)
        text, units = path.read_text(encoding="ascii"), {}
        for model in (model for model in parsed.models if model._meta):
            # trnsystor drops the count of inputs, a module's file and a printer's labels.
            block = text.split(f"UNIT {model.unit_number} TYPE")[1].split("\n\n")[0]
            count = int(re.search(r"INPUTS (\d+)", block)[1])
            initial, *rest = block.split("INPUTS")[1].splitlines()[count + 1 :]
            assert len(initial.split()) == count
            outputs = [model.inputs[at].predecessor for at in range(count)]
            units[model.unit_number] = Unit(
                int(model.type_number),
                [float(parameter) for parameter in model.parameters.values()],
                [None if o is None else (o.model.unit_number, o.one_based_idx) for o in outputs],
                rest[1:] if rest[0] == "LABELS 1" else initial.split(),
            )
        times = parsed.control_cards.simulation
        step_h = float(Fraction(times.step.equals_to))
        return Deck(path.parent, float(times.start), float(times.stop), step_h, units)

    return read
