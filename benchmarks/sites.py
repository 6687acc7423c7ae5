"""Validate the module temperature model on measured sites, and fit its three constants to them.

    python benchmarks/sites.py FOLDER

The folder holds the measurement files that docs/validation.md lists and credits. None of them is
shipped with roof-cosim.
"""

import sys
from pathlib import Path
from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize

from cosim.io.measurements import read_measurements
from cosim.physics.heat_balance import CELL
from cosim.physics.module_faces import WIND_EXPONENT, WIND_FACTOR
from cosim.physics.roof_exchange import WIND_AT_MODULES
from cosim.pv.laminate import FRAME_CAPACITY
from cosim.simulation.module_rig import simulate_rig
from cosim.simulation.setup.array import ArrayInputs
from cosim.validation.scoring import GENERIC_MODULE, TemperatureValidation

OURS = np.array([WIND_FACTOR, WIND_EXPONENT, FRAME_CAPACITY])
PEERS = ("fuentes", "sandia", "faiman")
QUANTITIES = ("poa_global", "temp_air", "wind_speed", "temp_module")


class Source(NamedTuple):
    tilt: float
    is_fitted: bool = True
    columns: str = " ".join(QUANTITIES)


SOURCES = {
    "albuquerque": Source(35),
    "pvops_r15": Source(25),
    "nist_roof_station": Source(20),
    "serf_west": Source(45),
    "berlin": Source(2),
    "tempe": Source(33),
    "nrel_RSF_II": Source(
        10, False, "poa_irradiance__1055 ambient_temp__1053 wind_speed__1051 module_temp__1056"
    ),
    "tmod_sample_data_subset": Source(35, False, "poa_global temp_air wind_speed temp_pv"),
    "example_measured_data": Source(
        20, False, "met1_poa_pyranometer met1_amb_temp met1_windspeed met1_mod_temp1"
    ),
}


class Site:
    def __init__(self, path: Path, source: Source) -> None:
        columns = dict(zip(QUANTITIES, source.columns.split(), strict=True))
        data = read_measurements(path, columns, "mdy" if "RSF" in path.name else None)
        self.validation = test = TemperatureValidation(
            data, {**GENERIC_MODULE, "array.tilt": source.tilt}
        )
        self.peers = [
            test.score(test.predict({"array.thermal_model": name}).temp_module).rmse_k
            for name in PEERS
        ]
        self._array, self._inputs, self._ends = test.time_steps({})

    def predict(self, constants: np.ndarray) -> np.ndarray:
        """Predict the back-of-module temperature [°C] with other values of the three constants.

        The convection constants are compiled in, so the wind speed is changed to the same effect.
        """
        factor, power, frame = constants
        weather = self._inputs.weather.copy()
        forced = factor * (WIND_AT_MODULES * weather["wind_speed"]) ** power
        weather["wind_speed"] = (forced / WIND_FACTOR) ** (1 / WIND_EXPONENT) / WIND_AT_MODULES
        state = self._array.start()
        state.layers.capacity[CELL] += frame - FRAME_CAPACITY
        out = simulate_rig(self._array, ArrayInputs(weather, self._inputs.poa_global), state)
        return out["temp_back"][self._ends]

    def rmse_k(self, constants: np.ndarray) -> float:
        return self.validation.score(self.predict(constants)).rmse_k


def fit(sites: list[Site]) -> np.ndarray:
    """Fit the constants by minimising the mean fourth power of each site's RMSE over Fuentes'.

    The high power keeps the fit from sacrificing one site to improve the others.
    """

    def cost(scales: np.ndarray) -> float:
        return float(np.mean([(s.rmse_k(scales * OURS) / s.peers[0]) ** 4 for s in sites]))

    return minimize(cost, np.ones(3), method="Nelder-Mead", options={"xatol": 0.005}).x * OURS


def main(folder: Path) -> None:
    sites = {name: Site(folder / f"{name}.csv", source) for name, source in SOURCES.items()}
    fitted = [site for name, site in sites.items() if SOURCES[name].is_fitted]
    print("Fitted:", *fit(fitted).round(3), "In use:", *OURS)
    print("site, rows, ours, bias, bias at night, left out,", ", ".join(PEERS))
    ratios = []
    for name, site in sites.items():
        test, ours = site.validation, site.predict(OURS)
        day = test.score(ours)
        dark = (test.data["poa_global"] < 5) & test.data["temp_module"].notna()
        night = test.score(ours, dark.to_numpy()).mbe_k
        others = [other for other in fitted if other is not site]
        left_out = site.rmse_k(fit(others)) if site in fitted else day.rmse_k
        figures = day.rmse_k, day.mbe_k, night, left_out, *site.peers
        print(name, day.n, *(f"{figure:.2f}" for figure in figures), sep=", ")
        ratios.append([figure / site.peers[0] for figure in (day.rmse_k, left_out, *site.peers)])
    print("Mean RMSE ratio to Fuentes (ours, left out, peers):", np.mean(ratios, axis=0).round(3))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
