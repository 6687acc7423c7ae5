"""Step an EnergyPlus model through our link with no heat flux and no shade.

That happens in a process of its own, since the engine crashes on some faults.
"""

import pickle
import subprocess
import sys
from contextlib import closing
from pathlib import Path

from cosim.building.messages import severe_messages
from cosim.errors import EngineError
from cosim.native.image import FILE, Image
from cosim.native.library import X11, stand_in_for_x11
from cosim.native.run import NativeRun

_JOB, _FAILURE = "job.pickle", "failure.txt"


def run_neutral(folder: Path, image: Image, steps: int, timeout_s: float | None) -> None:
    """Take so many steps of `in.idf` on `in.epw` in this folder."""
    (folder / FILE).write_bytes(image.to_bytes())
    (folder / X11).write_bytes(stand_in_for_x11().read_bytes())
    (folder / _JOB).write_bytes(pickle.dumps((image, steps)))
    search = [str(Path(entry).resolve()) for entry in sys.path]
    code = f"import sys; sys.path[:] = {search!a}; from {__name__} import main; main()"
    status = subprocess.run(
        [sys.executable, "-c", code, str(folder)],
        stdin=subprocess.DEVNULL,
        capture_output=True,
        timeout=timeout_s,
        check=False,
    ).returncode
    if (folder / _FAILURE).is_file():
        raise EngineError((folder / _FAILURE).read_text(encoding="utf-8"))
    if status:
        unsaid = f" it crashed with status {status}, and gave no reason."
        raise EngineError(f"EnergyPlus stopped:{severe_messages(folder) or unsaid}")


def main() -> None:
    """The other process."""
    folder = Path(sys.argv[1])
    image, steps = pickle.loads((folder / _JOB).read_bytes())
    try:
        with closing(NativeRun(image, folder, folder)) as run:
            for _ in range(steps):
                run.step(0.0, 0.0)
    except EngineError as error:
        (folder / _FAILURE).write_text(str(error), encoding="utf-8")
