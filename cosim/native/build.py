"""Build the native library for each platform, with zig as the C compiler and linker."""

import contextlib
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from cosim.errors import EngineError
from cosim.native.kernels import compile_objects
from cosim.native.platforms import WINDOWS, X11, Target, targets
from cosim.native.sources import C_SOURCES, build_key

_PORTABLE_C_FILES = ("array_step", "energyplus_api", "engine", "fmi2", "fmi3", "model", "variables")
_C_FLAGS = ("-std=gnu11", "-O2", "-Wall", "-Werror", "-fvisibility=hidden", "-fno-stack-protector")


def c_files(target: Target) -> list[Path]:
    """Return the C source files of the library for this platform."""
    system = "windows" if target is WINDOWS else "posix"
    return [C_SOURCES / f"{name}.c" for name in (*_PORTABLE_C_FILES, system)]


def build(folder: Path) -> Path:
    """Build the libraries of all platforms into `folder`, and return it.

    The folder appears complete or not at all, so several processes may build at once.
    """
    folder.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=folder.parent) as temporary, ThreadPoolExecutor() as pool:
        staging, jobs = Path(temporary) / "staging", []
        for target in targets():
            (staging / target.name).mkdir(parents=True)
            scratch = Path(temporary) / target.name
            scratch.mkdir()
            link = _link_windows if target is WINDOWS else _link_posix
            jobs.append(pool.submit(link, target, write_kernels(target, scratch), staging))
        for job in jobs:
            job.result()
        with contextlib.suppress(OSError):  # Another process finished first.
            staging.rename(folder)
    return folder


def write_kernels(target: Target, folder: Path) -> list[Path]:
    """Write the kernels' object files for this platform into `folder`, and return their paths."""
    paths = []
    for i, code in enumerate(compile_objects(target.llvm_triple)):
        paths.append(folder / f"kernel{i}.o")
        paths[-1].write_bytes(code)
    return paths


def _compiler(target: Target) -> tuple[str, ...]:
    return "cc", "-target", target.zig_triple, *_C_FLAGS, f'-DBUILD="{build_key()}"'


def _link_posix(target: Target, kernels: list[Path], staging: Path) -> None:
    compiler = *_compiler(target), "-shared", "-s"
    is_linux = target.suffix == ".so"
    # Without "-z defs", a kernel that still needs Python would link, and then fail in the FMI host.
    libraries = ("-Wl,-z,defs", "-lm", "-ldl") if is_linux else ()
    _run_zig(*compiler, *c_files(target), *kernels, *libraries, "-o", staging / target.file)
    if is_linux:
        stub = staging / target.name / X11
        _run_zig(*compiler, C_SOURCES / "x11.c", f"-Wl,-soname,{X11}", "-o", stub)


def _link_windows(target: Target, kernels: list[Path], staging: Path) -> None:
    """Link against the system's DLLs only, since zig takes minutes to build MinGW's runtime."""
    scratch, inputs = kernels[0].parent, list(kernels)
    for source in c_files(target):
        inputs.append(scratch / f"{source.stem}.o")
        _run_zig(*_compiler(target), "-c", source, "-o", inputs[-1])
    # Each paragraph of this file names a DLL, and then the functions that we import from it.
    paragraphs = (C_SOURCES / "windows_imports.txt").read_text(encoding="ascii").split("\n\n")
    for imports in paragraphs:
        dll, *names = imports.split()
        definition = scratch / f"{dll}.def"
        definition.write_text("\n".join([f"LIBRARY {dll}", "EXPORTS", *names]), encoding="ascii")
        inputs.append(definition.with_suffix(".lib"))
        _run_zig("dlltool", "-m", "i386:x86-64", "-d", definition, "-l", inputs[-1])
    options = "-dll", "-noentry", "-nodefaultlib", "-lldmingw", "-brepro"
    stack_probe = "-alternatename:___chkstk_ms=__chkstk"
    import_library = f"-implib:{scratch / 'unused.lib'}"
    output = f"-out:{staging / target.file}"
    _run_zig("lld-link", *options, stack_probe, import_library, *inputs, output)


def _run_zig(*arguments: str | Path) -> None:
    command = [sys.executable, "-m", "ziglang", *map(str, arguments)]
    process = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, check=False)
    if process.returncode:
        output = (process.stdout + process.stderr).decode(errors="replace")
        raise EngineError(f"The native library can't be built:\n{output}")
