"""A user's program, written against release 211c780. It uses every public name."""

import sys
from pathlib import Path

import cosim

folder = Path(sys.argv[1])
mock = {"building.engine": "mock", "simulation.link": "direct"}
july = mock | {"simulation.start": "07-10", "simulation.end": "07-11"}

weather = cosim.load_weather(source="chania")
assert isinstance(weather, cosim.Weather)
assert round(weather.site.latitude) == 36 and len(weather.data) == 8760
assert "synthetic" in " ".join(weather.notes).lower()

scenario = cosim.load_scenario(path=None, values=july | {"roof.coating": "sikalastic"})
assert isinstance(scenario, cosim.Scenario)
result = cosim.run_case(scenario=scenario, weather=weather)
assert isinstance(result, cosim.CaseResult)
assert result.summary["ac_kwh"] == result.monthly.loc[7, "ac_kwh"] > 0
assert 40 < result.timeseries["temp_cell"].max() < 80
assert result.notes and all(isinstance(note, str) for note in result.notes)
assert abs(result.module_kwh().sum() - result.summary["ac_kwh"]) < 1e-6
assert abs(result.hourly_kwh(names=["ac_kwh"])["ac_kwh"].sum() - result.summary["ac_kwh"]) < 1e-6

warmer = cosim.Weather(
    site=weather.site, data=weather.data.assign(temp_air=lambda d: d.temp_air + 2)
)
assert cosim.run_case(scenario, warmer).summary["cooling_kwh"] > result.summary["cooling_kwh"]

coat = {"roof.coating": "sikalastic", "price": {"low": 400, "high": 900}}
doubtful = {"array.losses_pct": 0.14, "output.report": False}
study = cosim.load_study(path=None, values=mock | doubtful | {"options": {"White coat": coat}})
assert isinstance(study, cosim.Study) and list(study.options) == ["White coat"]
assert (len(study), study.option(position=1), study.baseline(position=1)) == (2, "White coat", 0)
assert study.changes(position=1) == {"roof.coating": "sikalastic"}

progress = []
results = cosim.run_study(
    study=study,
    folder=folder / "coat",
    jobs=1,
    timeout_s=600,
    scheduler=None,
    progress=lambda done, total: progress.append((done, total)),
)
assert isinstance(results, cosim.Results) and results.search is None and not results.failures
assert progress[-1] == (3, 3)  # the coat is simulated new and aged
option, npv, pays_pct = results.comparison[["option", "npv", "pays_pct"]].iloc[1]
assert option == "White coat" and npv > 0 and 50 < pays_pct <= 100

opened = cosim.open_results(folder=str(folder / "coat"))
case = opened.summary["case"][1]
assert abs(opened.cash_flows["present_value"].sum() - npv) < 1e-6
assert abs(opened.purchases["price"].sum() - 650) < 1e-6 and len(opened.sensitivity)
assert (opened.notes, opened.caveats) == (results.notes, results.caveats)
assert set(opened.caveats) < set(opened.notes) and "losses_pct" in "\n".join(opened.caveats)
assert len(opened.timeseries(case=case)) == 8760 and len(opened.monthly(case=case)) == 12
assert opened.scenario(case=case).roof.coating == "sikalastic"
assert opened.details(case=case)["catalog"]["coating"]["solar_reflectance"] == 0.82
assert opened.aged(case=case)["cooling_kwh"] > opened.summary["cooling_kwh"][1]
assert {"npv", "ac_kwh"} <= set(opened.joined) & set(opened.cases)

written = cosim.write_report(results=results, save_figures=True, pdf=True, xlsx=True)
assert {"report.html", "report.pdf", "results.xlsx"} <= {path.name for path in written}
assert all(path.stat().st_size for path in written) and any((folder / "coat/figures").iterdir())

search = {"maximize": "ac_kwh", "cases": 4, "vary": {"array.tilt": {"low": 0, "high": 60}}}
searched = cosim.optimize(
    study=cosim.load_study(values=july | {"optimize": search, "output.report": False}),
    folder=folder / "tilt",
    jobs=1,
    timeout_s=600,
    scheduler=None,
    progress=lambda done, total: progress.append((done, total)),
)
found = searched.search
assert isinstance(searched, cosim.Results) and progress[-1] == (4, 4)
assert list(found.trials["trial"]) == [1, 2, 3, 4] and found.trials["array.tilt"].max() <= 60
assert list(found.front["case"]) == [found.best]
assert found.front["ac_kwh"].iloc[0] == searched.summary["ac_kwh"].max()
assert cosim.write_report(str(folder / "tilt")) == [folder / "tilt" / "report.html"]

assert issubclass(cosim.EngineError, cosim.CosimError)
try:
    cosim.load_scenario(values={"array.tilt": 200})
except cosim.InputError as error:
    assert isinstance(error, cosim.CosimError)
    print(error)
