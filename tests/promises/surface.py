"""List the public surface of the cosim that is installed: `python surface.py WORK_FOLDER > FILE`.

It sees cosim only as a user does, so the same script lists a release and today's code.
"""

import contextlib
import inspect
import io
import json
import re
import sys
from pathlib import Path

import pydantic

import cosim
from cosim.cli import main

MOCK = {"building.engine": "mock", "simulation.link": "direct", "output.report": False}
DAY = MOCK | {"simulation.start": "07-10", "simulation.end": "07-10"}
SEARCH = {"maximize": "ac_kwh", "vary": {"array.tilt": {"low": 0, "high": 60}}}
# A scenario with every measure, every kind of purchase and bill, and the tables within its lists.
EVERYTHING = MOCK | {
    "scene.boxes": [{"x_m": 0, "y_m": 12, "length_m": 1, "width_m": 1, "height_m": 1}],
    "pvt.draw_l_day": 500,
    "tariff.demand_per_kw": 6,
    "tariff.periods": [{"per_kwh": 0.26, "hours": "17-22"}],
    "economics.export_per_kwh": 0.07,
    "economics.heating_fuel": "natural_gas",
    "economics.needed_work": [{"price": 900, "year": 4, "avoided_by": "coating"}],
    "odds.draws": 100,
    "options": {
        "Coat": {"roof.coating": "sikalastic", "roof.wash_years": 2},
        "PCM": {"array.cooling": "pcm"},
        "Spray": {"array.cooling": "spray"},
        "PVT": {"array.cooling": "pvt"},
        "Insulation": {"building.roof_insulation_m": 0.05, "array.count": 12},
        "Windows": {"building.window_fraction": 0.1, "price": 4000, "life_years": 30},
    },
}


def parameters(function):
    """Each argument, as `name`, or `name=default`; with `*` in front if it is keyword-only."""
    listed = []
    for name, parameter in inspect.signature(function).parameters.items():
        default = parameter.default
        if default is parameter.empty:
            text = name
        elif isinstance(default, str | int | float | tuple | None):
            text = f"{name}={default!r}"
        else:
            text = f"{name}=..."
        mark = {parameter.KEYWORD_ONLY: "*", parameter.POSITIONAL_ONLY: "/"}.get(parameter.kind, "")
        listed.append(mark + text)
    return listed


def python_api(examples):
    """The attributes of each example object, and the arguments of all that can be called."""
    public = {name: getattr(cosim, name) for name in cosim.__all__}
    signatures = {name: parameters(f) for name, f in public.items() if inspect.isfunction(f)}
    # Users make these two themselves. The other classes only come out of functions.
    signatures |= {name: parameters(public[name]) for name in ("Study", "Weather")}
    attributes = {"cosim": sorted(public)}
    for kind, example in examples.items():
        inherited = dir(pydantic.BaseModel) if isinstance(example, pydantic.BaseModel) else ()
        attributes[kind] = [n for n in dir(example) if n[0] != "_" and n not in inherited]
        for name in attributes[kind]:
            if inspect.ismethod(value := getattr(example, name)):
                signatures[f"{kind}.{name}"] = parameters(value)
    return attributes, signatures


def commands(*words):
    """From `--help`: each command's flags, and the defaults that it shows."""
    with contextlib.redirect_stdout(printed := io.StringIO()), contextlib.suppress(SystemExit):
        main([*words, "--help"])
    options, _, below = printed.getvalue().partition("\nOptions:")[2].partition("\nCommands:")
    flags = []
    for entry in re.split(r"\n  (?=-)", options)[1:]:
        names = re.findall(r"(?<![\w-])--?[a-z][\w-]*", re.split(r"  |\n", entry)[0])
        default = re.search(r"\[default: ([^;\]]+)", " ".join(entry.split()))
        flags += names + ([f"{names[-1]}={default[1]}"] if default else [])
    found = {" ".join(["cosim", *words]): flags}
    for command in re.findall(r"^  ([a-z][\w-]*)", below, re.MULTILINE):
        found |= commands(*words, command)
    return found


def scenario_defaults():
    search = cosim.load_study(values={"optimize": SEARCH}).search.model_dump(mode="json")
    tables = cosim.Scenario().model_dump(mode="json") | {"optimize": search}
    defaults = {}
    for name, table in tables.items():
        is_table = isinstance(table, dict)
        defaults |= {f"{name}.{key}": table[key] for key in table} if is_table else {name: table}
    return defaults


def key_paths(value, path=""):
    """The keys of nested JSON, such as `cases[].summary.ac_kwh`."""
    if isinstance(value, list):
        for item in value:
            yield from key_paths(item, f"{path}[]")
    elif isinstance(value, dict) and path != ".versions":  # those depend on what is installed
        for key, item in value.items():
            yield f"{path}.{key}"[1:]
            yield from key_paths(item, f"{path}.{key}")


def outputs(*folders):
    """By file name, a table's columns or a JSON file's keys; nothing for any other file."""
    found = {}
    for folder in folders:
        for path in sorted([*folder.glob("*.*"), *folder.glob("cases/*/*")]):
            names = found.setdefault(path.name, {})
            if path.suffix == ".csv":
                heading = path.read_text(encoding="utf-8").partition("\n")[0]
                names |= dict.fromkeys(filter(None, heading.split(",")))
            elif path.suffix == ".json":
                names |= dict.fromkeys(key_paths(json.loads(path.read_bytes())))
    return {file: list(names) for file, names in found.items()}


def surface(folder):
    study = cosim.load_study(values=EVERYTHING)
    results = cosim.run_study(study, folder / "options", jobs=1)
    assert not results.failures
    search = cosim.load_study(values=DAY | {"optimize": SEARCH | {"cases": 2}})
    searched = cosim.optimize(search, folder / "search", jobs=1)
    scenario, weather = study.case(0)[1], cosim.load_weather("chania")
    attributes, signatures = python_api(
        {
            "Scenario": scenario,
            "Study": study,
            "Weather": weather,
            "Weather.site": weather.site,
            "CaseResult": cosim.run_case(cosim.load_scenario(values=DAY)),
            "Results": results,
            "Results.search": searched.search,
        }
    )
    keys_in_lists = [key for key in key_paths(scenario.model_dump(mode="json")) if "[]" in key]
    return {
        "attributes": attributes,
        "signatures": signatures,
        "commands": commands(),
        "scenario_defaults": scenario_defaults(),
        "scenario_keys": {"in lists": list(dict.fromkeys(keys_in_lists))},
        "outputs": outputs(results.folder, searched.folder),
    }


if __name__ == "__main__":
    print(json.dumps(surface(Path(sys.argv[1])), indent=1))
