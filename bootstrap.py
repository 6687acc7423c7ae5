"""Install roof-cosim into `.venv` beside this file, and run a command there. Needs only Python.

python bootstrap.py run [ARGUMENTS]    cosim run; every other cosim command works likewise
python bootstrap.py test [ARGUMENTS]   pytest
"""

import hashlib
import io
import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
PEERS = ROOT / "tests" / "peers.txt"


def install(name: str, *commands: list[str]) -> None:
    """Run pip, unless the current requirements and compiled sources are already installed."""
    wanted = bytes(ROOT) + (ROOT / "pyproject.toml").read_bytes() + PEERS.read_bytes()
    for pattern in ("physics/*.py", "native/*.py", "native/c/*"):  # installing compiles these
        wanted += b"".join(path.read_bytes() for path in sorted(ROOT.glob(f"cosim/{pattern}")))
    stamp = VENV / f"installed-{name}-{hashlib.sha256(wanted).hexdigest()[:12]}"
    if stamp.exists():
        return
    print(f"Installing into {VENV}. This takes a few minutes, once.", flush=True)
    if not list(VENV.glob("installed-*")):
        venv.create(VENV, with_pip=True, symlinks=os.name != "nt")
    for arguments in commands:
        pip = [str(PYTHON), "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
        if subprocess.call([*pip, *arguments], cwd=ROOT):
            sys.exit("The install failed; pip's reason is above.")
        make_relative(VENV, ROOT)
    stamp.touch()


def make_relative(environment: Path, root: Path) -> None:
    """Point an editable install at `root` by a relative path.

    The .pth file is UTF-8, but Python 3.11 reads it in the system's code page. On Windows, Greek
    letters in it hide the package, or keep Python from starting.
    """
    for file in environment.glob("Lib/site-packages/*roof_cosim*.pth"):
        file.write_text(os.path.relpath(root, file.parent), encoding="ascii")


def main(arguments: list[str]) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("roof-cosim needs Python 3.11 or later.")
    if isinstance(sys.stdout, io.TextIOWrapper):  # a pipe's encoding may not cover our path
        sys.stdout.reconfigure(errors="replace")
    if not arguments:
        sys.exit(__doc__)
    if arguments[0] == "test":
        install("test", ["-e", ".[dev]"], ["--no-deps", "-r", str(PEERS)])
        return subprocess.call(
            [str(PYTHON), "-m", "pytest", "-n", "auto", *arguments[1:]], cwd=ROOT
        )
    install("run", ["-e", "."])
    return subprocess.call([str(PYTHON), "-m", "cosim", *arguments])


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(130)
