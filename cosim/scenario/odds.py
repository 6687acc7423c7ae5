"""The section of a scenario that says how far its simulation may be from the truth."""

from typing import Annotated

from pydantic import Field

from cosim.catalog.ranges import MAY_RANGE, Ranged
from cosim.catalog.schema import Table

Error = Annotated[float, Field(ge=-100, le=300), MAY_RANGE]


class Odds(Table):
    """What the odds count beside the ranges of prices. An error is the truth less the model."""

    draws: int = Field(default=1000, ge=100, le=100_000)
    """How many futures are drawn."""
    seed: int = Field(default=0, ge=0)
    """The same seed gives the same draws."""
    energy_rise_pct: Annotated[float, Field(ge=-20, le=20), MAY_RANGE] = Ranged(0, -2, 2)
    """Added to the yearly rise of each energy price that has no rate of its own."""
    weather_spread_pct: float = Field(default=4, ge=0, le=30)
    """Standard deviation of a year's sunshine. It scales that year's yield and savings."""
    sunshine_error_pct: Error = Ranged(0, -8, 8)
    """Error of the weather file's year, against the long-term mean. It scales every year."""
    yield_error_pct: Error = Ranged(0, -3, 3)
    """Error of the array's yield."""
    cooling_error_pct: Error = Ranged(0, -20, 60)
    """Error of the yield that cooler cells add."""
    hot_water_error_pct: Error = Ranged(0, -7, 19)
    """Error of PVT's heat."""
    saving_error_pct: Error = Ranged(0, -25, 25)
    """Error of the electricity that the building saves on heating and cooling."""
    fuel_error_pct: Error = Ranged(0, -25, 25)
    """The same for fuels and networks."""
