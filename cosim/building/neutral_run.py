"""Run a coupled EnergyPlus model with zero heat flux and no shading.

The run takes place in a child process, because some input errors crash EnergyPlus.
"""

import pickle
import subprocess
import sys
from contextlib import closing
from pathlib import Path

from cosim.building.child_process import python_call_command
from cosim.building.run_files import failure_message
from cosim.errors import EngineError
from cosim.native.bindings import NativeRun
from cosim.native.library import X11, x11_stub
from cosim.native.model_image import IMAGE_FILE, ModelImage

_JOB_FILE, _FAILURE_FILE = "job.pickle", "failure.txt"


def run_neutral(folder: Path, image: ModelImage, steps: int, timeout_s: float | None) -> None:
    """Run `steps` time steps of the `in.idf` and `in.epw` in `folder`.

    Raises `EngineError` if the run fails, and `subprocess.TimeoutExpired` after `timeout_s` [s].
    """
    (folder / IMAGE_FILE).write_bytes(image.to_bytes())
    (folder / X11).write_bytes(x11_stub().read_bytes())
    (folder / _JOB_FILE).write_bytes(pickle.dumps((image, steps)))
    status = subprocess.run(
        [*python_call_command(__name__, "main"), str(folder)],
        stdin=subprocess.DEVNULL,
        capture_output=True,
        timeout=timeout_s,
        check=False,
    ).returncode
    if (folder / _FAILURE_FILE).is_file():
        raise EngineError((folder / _FAILURE_FILE).read_text(encoding="utf-8"))
    if status:
        raise EngineError(failure_message(folder, status))


def main() -> None:
    """Run the job in the folder that the command line names. This is the child process."""
    folder = Path(sys.argv[1])
    image, steps = pickle.loads((folder / _JOB_FILE).read_bytes())
    try:
        with closing(NativeRun(image, folder, folder)) as run:
            for _ in range(steps):
                run.step(0.0, 0.0)
    except EngineError as error:
        (folder / _FAILURE_FILE).write_text(str(error), encoding="utf-8")
