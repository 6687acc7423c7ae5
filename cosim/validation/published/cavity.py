"""A close-mounted array beside EnergyPlus's own vented-cavity PV, which stands as "published"."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

from cosim.building.energyplus import EnergyPlusModel
from cosim.building.mock import wind_in_suburbs
from cosim.building.plain import plain_outputs
from cosim.io.templating import render
from cosim.physics.exchange import WIND_AT_MODULES
from cosim.physics.module import CELL_ABSORPTANCE
from cosim.pv.laminate import GLASS
from cosim.simulation.case import Case, assemble
from cosim.validation.published.check import Check, near, run
from cosim.weather import epw_text

_OPEN_ROOF = "Roof, Roof, Roof, Office, , Outdoors, ,"
_COVERED_ROOF = "Roof, Roof, Roof, Office, , OtherSideConditionsModel, Cavity,"


def checks() -> Iterator[Check]:
    whole_roof = {"array.mounting": "close", "array.count": 61}
    exposure = wind_in_suburbs(height_m=3) / WIND_AT_MODULES  # the wind that EnergyPlus takes
    result = run(whole_roof | {"array.wind_exposure": exposure})
    ours, case = result.timeseries, assemble(result.scenario)
    with tempfile.TemporaryDirectory(prefix="cosim-") as folder:
        theirs = plain_outputs(Path(folder), _idf(case), epw_text(case.timeline.weather))
    day = (ours["poa_global"] > 200).to_numpy()
    for name, words, variable in (
        ("temp_cell", "Cells", "Baffle Surface Temperature"),
        ("temp_roof", "Roof", "Outside Face Temperature"),
    ):
        own, other = ours[name].to_numpy(), theirs.filter(like=variable).iloc[:, 0].to_numpy()
        yield near(f"{words}: mean above 200 W/m², °C", other[day].mean(), own[day].mean(), 3)
        yield near("· mean in the other hours, °C", other[~day].mean(), own[~day].mean(), 3)
        yield near("· hottest hour, °C", other.max(), own.max(), 3)
        yield near("· RMSE of all hours, K", 0, ((own - other) ** 2).mean() ** 0.5, 3)


def _idf(case: Case) -> str:
    assert isinstance(case.building, EnergyPlusModel)
    scenario = case.scenario
    building, gap_m = scenario.building, scenario.array.gap_m
    office = case.building.idf().replace(_OPEN_ROOF, _COVERED_ROOF)
    return office + render(
        "cavity.idf.j2",
        openings=gap_m * 2 * (1 / building.length_m + 1 / building.width_m),  # all four edges
        gap_m=gap_m,
        emittance=GLASS.emittance,
        absorptance=CELL_ABSORPTANCE,
        efficiency=scenario.datasheet.efficiency,
    )
