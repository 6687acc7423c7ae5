"""Read scenario files and overrides, and write a scenario back."""

import os
import re
import tomllib
from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import tomli_w

from cosim.errors import InputError
from cosim.scenario import keys
from cosim.scenario.case import BUNDLED_WEATHER, FORMAT_VERSION, Scenario
from cosim.scenario.options import Option, read_options
from cosim.scenario.search import TABLE, Search, read_search
from cosim.scenario.study import Study
from cosim.scenario.sweep import expand, read_sweep
from cosim.text import read_text

_OPTIONS = "options"


def load_study(path: str | Path | None = None, values: Mapping[str, Any] | None = None) -> Study:
    """A scenario file with its options and its sweep; with no file, the defaults.

    `values` maps dotted keys to what overrides the file. A single value pins a swept key, and a
    list or a range sweeps it. Under "options" it may hold tables that replace the file's,
    and so for "optimize" or its keys, such as "optimize.cases".
    """
    fixed, sweep, options, search = _read(Path(path)) if path is not None else ({}, {}, {}, {})
    for name, value in (values or {}).items():
        if name.lower() == _OPTIONS:
            options = _options(value, Path.cwd())
            continue
        if _is_of_search(name):
            search = _with_setting(search, name, value)
            continue
        key = keys.canonical(name.removeprefix("sweep."))
        value = value.tolist() if hasattr(value, "tolist") else value  # numpy
        if name.startswith("sweep.") or keys.is_sweep(key, value):
            sweep[key] = tuple(_located(key, v, Path.cwd()) for v in expand(key, value))
        else:
            fixed[key] = _located(key, value, Path.cwd())
            sweep.pop(key, None)
    source = "scenario" if path is None else str(path)
    try:
        folder = Path.cwd() if path is None else Path(path).parent
        return Study(fixed, sweep, source, options, _search(search, folder) if search else None)
    except InputError as error:
        raise InputError(f"{source}: {error}") from None


def load_scenario(
    path: str | Path | None = None, values: Mapping[str, Any] | None = None
) -> Scenario:
    """One case, from the same arguments as `load_study`. Any swept key must be pinned.

    Options are left out: this is the building as it stands.
    """
    study = replace(load_study(path, values), options={})
    if len(study) > 1:
        key, swept = next(item for item in study.sweep.items() if len(item[1]) > 1)
        raise InputError(
            f"{study.source}: this sweeps {len(study)} cases, and one is needed. "
            f"Pin each swept key, as in --set {key}={swept[0]}"
        )
    return next(study.cases())[1]


def parse_settings(settings: Iterable[str]) -> dict[str, Any]:
    """The values of `--set KEY=VALUE` options. Text needs no quotes."""
    values = {}
    for setting in settings:
        name, equals, text = (part.strip() for part in setting.partition("="))
        if not equals:
            raise InputError(f"--set {setting}: write KEY=VALUE, as in --set array.tilt=20")
        try:
            is_table = name.lower() == _OPTIONS or _is_of_search(name)
            key = name if is_table else keys.canonical(name.removeprefix("sweep."))
        except InputError as error:
            raise InputError(f"--set {setting}: {error}") from None
        plain = keys.takes(key, str) and not text.startswith(("[", '"', "'"))
        values[name] = text if plain else _parse_value(text)
    return values


def dump(scenario: Scenario, without: Iterable[str] = ()) -> str:
    """The scenario as TOML, with every default written out, but for some keys or "sections."."""
    exclude: dict[str, Any] = {}
    for section, _, name in (key.partition(".") for key in without):
        exclude[section] = {*exclude.get(section, ()), name} if name else True
    tables = scenario.model_dump(mode="json", exclude_none=True, exclude=exclude)
    return tomli_w.dumps({name: value for name, value in tables.items() if value != {}})


def _parse_value(text: str) -> Any:
    try:
        return tomllib.loads(f"value = {text}")["value"]
    except tomllib.TOMLDecodeError:
        if text.startswith("[") and text.endswith("]"):  # a shell has eaten the quotes
            return [_parse_value(item.strip()) for item in text[1:-1].split(",")]
        return text


def _read(path: Path) -> tuple[dict[str, Any], dict[str, tuple[Any, ...]], dict[str, Option], Any]:
    """The file's keys, its sweep, its options, and its `[optimize]` as it is written."""
    text = read_text(path)
    try:
        tables = tomllib.loads(text)
        # A later format may have keys that we don't know; its version is the real cause.
        keys.build({"format_version": tables.get("format_version", FORMAT_VERSION)})
        swept = [tables.pop(name) for name in list(tables) if name.lower() == "sweep"]
        named = [tables.pop(name) for name in list(tables) if name.lower() == _OPTIONS]
        search: Any = next((tables.pop(n) for n in list(tables) if n.lower() == TABLE), {})
        options = {n: o for table in named for n, o in _options(table, path.parent).items()}
        fixed = {key: _located(key, value, path.parent) for key, value in keys.flatten(tables)}
        sweep = {
            key: tuple(_located(key, value, path.parent) for value in values)
            for table in swept
            for key, values in read_sweep(table)
        }
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"{path}: not valid TOML: {error}.{_toml_hint(text, error)}") from None
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    return fixed, sweep, options, search


def _is_of_search(name: str) -> bool:
    return name.lower().partition(".")[0] == TABLE


def _with_setting(table: Any, name: str, value: Any) -> Any:
    """`[optimize]` with "optimize", "optimize.cases" or "optimize.vary.array.tilt" replaced."""
    _, *place = name.split(".", 2)
    if not place or not isinstance(table, Mapping):
        return table if place else value
    entry = place[0].lower()
    if place[1:]:
        present = table.get(entry)
        value = {**(present if isinstance(present, Mapping) else {}), place[1]: value}
    return {**table, entry: value}


def _search(table: Any, folder: Path) -> Search:
    search = read_search(table)
    for key, values in search.space.items():
        if isinstance(values, tuple):
            search.vary[key] = [_located(key, value, folder) for value in values]
    return search


def _options(tables: Any, folder: Path) -> dict[str, Option]:
    options = read_options(tables)
    for option in options.values():
        option.changes.update({k: _located(k, v, folder) for k, v in option.changes.items()})
    return options


def _toml_hint(text: str, error: Exception) -> str:
    place = re.search(r"line (\d+)", str(error))
    line = text.split("\n")[int(place[1]) - 1 if place else -1].strip()
    if "\\" in line:
        cure = "Write a Windows path in 'single quotes', or with forward slashes."
    elif re.search(r"=\s*-?\d+,\d+", line):
        cure = "Write decimals with a point."
    else:
        cure = 'A line is [table], key = number or key = "text", with straight quotes.'
    return f" The line is: {line[:120]}\n{cure}"


def _located(key: str, value: Any, folder: Path) -> Any:
    """The value, as an absolute path if its key names a file."""
    if not keys.is_path(key, value):
        return value
    text = str(value)
    if key == "weather" and text.strip().lower() == BUNDLED_WEATHER:
        return BUNDLED_WEATHER
    if not text.strip() or re.search(r"[\x00-\x1f]", text):
        raise InputError(
            f'{key} = {text!r} is not a path. In "double quotes" a backslash starts an escape: '
            "use 'single quotes' or forward slashes."
        )
    path = folder / Path(text).expanduser()
    if not os.path.lexists(path):  # perhaps written on Windows
        path = folder / Path(text.replace("\\", "/")).expanduser()
    return str(path.resolve())
