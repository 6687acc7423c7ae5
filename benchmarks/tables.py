"""Measure the time and memory to read a large log, and to refuse an oversized one.

    python benchmarks/tables.py

Times are relative to pandas.read_csv. The logs are synthetic, and each is read in a separate
process. Peak memory is not available on Windows.
"""

import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd

from cosim import load_weather
from cosim.errors import InputError
from cosim.scenario.weather_file import WeatherFileSection

COLUMNS = 30
SITE = WeatherFileSection(latitude=35.52, longitude=24.07, elevation_m=137)


def write_year(path: Path) -> None:
    """Write a year of one-minute rows, with eleven weather variables and other sensors."""
    hours = load_weather("chania").data
    data = hours.iloc[np.repeat(np.arange(len(hours)), 60)].assign(rain=lambda d: d["rain"] / 60)
    data.index = pd.date_range(hours.index[0], periods=len(data) + 1, freq="min", name="time")[1:]
    noise = np.random.default_rng(0)
    for sensor in range(COLUMNS - 1 - len(data.columns)):
        data[f"sensor_{sensor}"] = noise.uniform(0, 1000, len(data))
    data.round(3).to_csv(path)


def refuse(path: Path) -> None:
    try:
        load_weather(path, SITE)
    except InputError:
        return
    raise SystemExit(f"{path} was not refused.")


READERS: dict[str, Callable[[Path], object]] = {
    "pandas": lambda path: pd.read_csv(path, parse_dates=["time"]),
    "ours": lambda path: load_weather(path, SITE),
    "refusal": refuse,
}


def measure(reader: str, path: Path) -> tuple[float, float]:
    """Run a reader in a new process, and return its CPU time [s] and peak memory [MB]."""
    done = subprocess.run([sys.executable, __file__, reader, path], capture_output=True, check=True)
    seconds, peak_mb = map(float, done.stdout.split())
    return seconds, peak_mb


def peak_mb() -> float:
    if sys.platform == "win32":
        return float("nan")
    import resource

    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak / 1e6 if sys.platform == "darwin" else peak * 1024 / 1e6


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        year, endless = Path(folder, "year.csv"), Path(folder, "endless.csv")
        # A child inherits its parent's peak memory, so the log is written in another process.
        subprocess.run([sys.executable, __file__, "write", year], check=True)
        with endless.open("w", encoding="utf-8") as file:
            file.write("time,temp_air,ghi\n")
            file.writelines("1700000,20,0\n" * 100_000 for _ in range(77))
        pandas_s, pandas_mb = measure("pandas", year)
        size_mb = year.stat().st_size / 1e6
        print(f"pandas.read_csv on {size_mb:.0f} MB: {pandas_s:.1f} s, {pandas_mb:.0f} MB")
        for title, reader, path in (
            ("The same to checked weather", "ours", year),
            ("Refusing 7.7 million rows", "refusal", endless),
        ):
            seconds, megabytes = measure(reader, path)
            print(f"{title}: {seconds / pandas_s:.1f} times as long, {megabytes:.0f} MB")


if __name__ == "__main__":
    if len(sys.argv) == 1:
        main()
    elif sys.argv[1] == "write":
        write_year(Path(sys.argv[2]))
    else:
        started = time.process_time()
        READERS[sys.argv[1]](Path(sys.argv[2]))
        print(time.process_time() - started, peak_mb())
