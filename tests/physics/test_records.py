"""The physics as a library: declared records, checked types, and no scenario."""

import ast
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pvlib
import pytest

from cosim import physics
from cosim.physics import inverter
from cosim.physics.records import Floats, Record, floats

ROOT = Path(__file__).parents[2]
FOLDER = Path(physics.__file__).parent


class Wall(Record):
    layers: int = 2
    temp: Floats = floats(3)


class Room(Record):
    wall: Wall = Wall()
    volume_m3: float = 30


class Kitchen(Room):
    hob_w: float = 0


def test_the_dtype_and_the_defaults_come_from_the_declaration():
    wall = [("layers", "i8"), ("temp", "f8", (3,))]
    assert Kitchen.dtype == np.dtype([("hob_w", "f8"), ("wall", wall), ("volume_m3", "f8")])
    kitchen = Kitchen(hob_w=2000)
    kitchen.wall.temp[1] = 20
    assert (kitchen.hob_w, kitchen.volume_m3, kitchen.wall.layers) == (2000, 30, 2)
    assert kitchen.wall.temp.tolist() == [0, 20, 0]
    assert not Kitchen().wall.temp.any()
    with pytest.raises(ValueError, match="oven_w"):
        Kitchen(oven_w=1)


def test_every_field_has_its_unit_or_is_a_record():
    fields = []
    for path in FOLDER.glob("*.py"):
        text = path.read_text(encoding="utf-8")
        for node in ast.parse(text).body:
            bases = [ast.unparse(base) for base in getattr(node, "bases", ())]
            if bases and bases != ["NamedTuple"]:
                declared = (line for line in node.body if isinstance(line, ast.AnnAssign))
                fields += [text.split("\n")[line.lineno - 1] for line in declared]
    assert len(fields) > 100
    assert [f for f in fields if not re.search(r"  # \S|: (\w+) = \1\(\)$", f)] == []


def test_mypy_catches_a_misspelt_field_in_a_kernel(tmp_path):
    pytest.importorskip("mypy")
    kernel = ROOT / "cosim/physics/roof_exchange.py"
    text = kernel.read_text(encoding="utf-8")
    text = text.replace("face.boundary.longwave", "face.boundary.long_wave")
    (tmp_path / "misspelt.py").write_text(text, encoding="utf-8")
    options = ["--cache-dir", tmp_path, "--shadow-file", kernel, tmp_path / "misspelt.py", kernel]
    command = [sys.executable, "-m", "mypy", *options]
    output = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=False).stdout
    assert '"FaceBoundary" has no attribute "long_wave"' in output
    assert "Found 1 error" in output


def test_the_manuals_example_runs_with_no_scenario():
    page = (ROOT / "docs" / "architecture.md").read_text(encoding="utf-8")
    code = re.search(r"```python\n(from cosim.*?)```", page, re.DOTALL)[1]
    code += "import sys; print('cosim.scenario' in sys.modules)"
    output = subprocess.run(
        [sys.executable, "-c", code], capture_output=True, text=True, check=True
    )
    # The datasheet has 345 W, and -0.31 %/K.
    rated, hot, has_scenario = output.stdout.split()
    assert float(rated) == pytest.approx(345, abs=0.1)
    assert float(hot) == pytest.approx(345 * (1 - 0.0031 * 40), rel=0.005)
    assert has_scenario == "False"


def test_the_pvwatts_curve_follows_pvlib():
    p_dc = np.linspace(0, 7000, 701)
    expected = pvlib.inverter.pvwatts(p_dc, 5000 / 0.97, 0.97)
    np.testing.assert_allclose(inverter.pvwatts(p_dc, 5000, 0.97), expected, rtol=1e-12)
