"""A user's program, written against release a0beea3. It uses every public name."""

import sys
from pathlib import Path

import cosim
from cosim import (
    CaseResult,
    CosimError,
    EngineError,
    InputError,
    Results,
    Scenario,
    Study,
    Weather,
    load_scenario,
    load_study,
    load_weather,
    open_results,
    run_case,
    run_study,
)

folder = Path(sys.argv[1])
path = folder / "study.toml"
path.write_text(
    """
    [simulation]
    start = "07-10"
    end = "07-11"
    link = "direct"
    [building]
    engine = "mock"
    [output]
    report = false
    [sweep]
    "roof.coating" = ["plain", "sikalastic"]
    """,
    encoding="utf-8",
)
assert cosim.__version__

weather = load_weather(source="chania")
assert isinstance(weather, Weather)
assert weather.synthetic and weather.notes and round(weather.site.latitude) == 36
assert len(weather.data["temp_air"]) == 8760

scenario = load_scenario(path=path, values={"roof.coating": "plain", "array.tilt": 20})
assert isinstance(scenario, Scenario)
assert (scenario.array.tilt, scenario.coating.solar_reflectance) == (20, 0.4)
assert round(scenario.datasheet.power_w) == 345
assert Scenario(array={"count": 3}).array.count == 3

result = run_case(scenario=scenario, weather=weather)
assert isinstance(result, CaseResult)
assert result.scenario == scenario and result.notes
assert result.summary["ac_kwh"] == result.monthly.loc[7, "ac_kwh"] > 0
assert len(result.timeseries["temp_cell"]) == 48

study = load_study(path=path, values={"array.tilt": 20})
assert isinstance(study, Study) and len(study) == 2
assert [swept for swept, _ in study.cases()] == [study.swept(0), study.case(1)[0]]
assert study.values["array.tilt"] == 20 and list(study.sweep) == ["roof.coating"]

told = []
results = run_study(
    study=study,
    folder=folder / "results",
    jobs=1,
    timeout_s=600,
    scheduler=None,
    progress=lambda done, total: told.append((done, total)),
)
assert isinstance(results, Results) and told[-1] == (2, 2)
assert abs(results.summary["ac_kwh"][0] - result.summary["ac_kwh"]) < 1e-6
assert results.comparison["cooling_saved_kwh"][1] > 0
assert len(run_study(scenario, folder / "one").summary) == 1

again = open_results(folder=folder / "results")
case = again.summary["case"][1]
assert (again.id, again.notes, again.folder) == (results.id, results.notes, results.folder)
assert again.scenario(case).roof.coating == "sikalastic" and len(again.study) == 2
assert len(again.timeseries(case)) == 48 and list(again.monthly(case).index) == [7]
assert again.details(case)["status"] == "ok"

assert issubclass(InputError, CosimError) and issubclass(EngineError, CosimError)
try:
    load_scenario(values={"array.tilt": 200})
except InputError as error:
    print(error)
