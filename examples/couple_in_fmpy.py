"""Couple the building FMU and the array FMU in your own co-simulation master, here with FMPy.

    python examples/couple_in_fmpy.py

roof-cosim only exports the two FMUs, and makes a reference run. That run also supplies the
plane-of-array irradiance, which your master would get from its own transposition model.
"""

import subprocess
import sys
import tempfile
from pathlib import Path

import fmpy
import pandas as pd

import cosim

STEP_S = 600
IAM = 0.975  # a typical incidence angle modifier
VALUES = {
    "array.cooling": "pcm",
    "simulation.start": "07-01",
    "simulation.end": "07-14",
    "simulation.lead_in_days": 0,
    "output.timeseries_minutes": 10,
}


class Fmu:
    """An FMU instance whose variables are read and set by name."""

    def __init__(self, path: Path) -> None:
        description = fmpy.read_model_description(path)
        self._references = {v.name: v.valueReference for v in description.modelVariables}
        self.fmi = fmpy.instantiate_fmu(fmpy.extract(path, path.with_suffix("")), description)
        self.fmi.setupExperiment(startTime=0)
        self.fmi.enterInitializationMode()
        self.fmi.exitInitializationMode()

    def __getitem__(self, name: str) -> float:
        return self.fmi.getReal([self._references[name]])[0]

    def step(self, time_s: float, **inputs: float) -> None:
        self.fmi.setReal([self._references[name] for name in inputs], list(inputs.values()))
        self.fmi.doStep(time_s, STEP_S)


def export(path: Path, *options: str) -> Fmu:
    (scenario := path.with_suffix(".toml")).touch()
    settings = [f"--set={key}={value}" for key, value in VALUES.items()]
    command = [sys.executable, "-m", "cosim", "export", "fmu", str(scenario), "-o", str(path)]
    subprocess.run([*command, *settings, *options], check=True, stdout=subprocess.DEVNULL)
    return Fmu(path)


def couple(building: Fmu, array: Fmu, weather: pd.DataFrame) -> pd.DataFrame:
    """Step both FMUs. The array goes first, with the roof temperature of the previous step."""
    rows, temp_roof = [], weather["temp_air"].iloc[0]
    for k, now in enumerate(weather.to_dict("records")):
        array.step(k * STEP_S, temp_roof=temp_roof, iam=IAM, **now)
        building.step(k * STEP_S, roof_heat_flux=array["roof_heat_flux"])
        temp_roof = building["temp_roof"]
        rows.append((array["p_ac"], array["temp_cell"], temp_roof, building["cooling"]))
    return pd.DataFrame(rows, weather.index, ["p_ac", "temp_cell", "temp_roof", "cooling"])


def main() -> pd.DataFrame:
    """Return the mean outputs of the reference run and of the FMPy co-simulation."""
    ours = cosim.run_case(cosim.load_scenario(values=VALUES)).timeseries
    sky = cosim.load_weather("chania").data["infrared"]
    sky = sky.reindex(ours.tz_localize(None).index, method="ffill").to_numpy()
    weather = ours[["poa_global", "poa_back", "temp_air", "wind_speed"]].assign(infrared=sky)
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        fmus = export(Path(folder, "building.fmu")), export(Path(folder, "array.fmu"), "--array")
        theirs = couple(*fmus, weather)
        for fmu in fmus:
            fmu.fmi.freeInstance()
    return pd.DataFrame({"roof-cosim": ours[theirs.columns].mean(), "FMPy": theirs.mean()})


if __name__ == "__main__":
    print(main().round(1))
