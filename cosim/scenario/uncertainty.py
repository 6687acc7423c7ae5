"""A scenario's `[odds]` section: the Monte Carlo analysis and the uncertainty of the simulation."""

from typing import Annotated

from pydantic import ConfigDict, Field

from cosim.catalog.key import Key, Role, SectionDefaults
from cosim.catalog.plausible import AS_FRACTION, YEARLY_RATE, Plausible
from cosim.catalog.schema import InputModel
from cosim.catalog.uncertain import UNCERTAIN, UncertainNumber

_ModelError = Annotated[float, Field(ge=-100, le=300), UNCERTAIN]
_ERROR = Plausible(0.5, 300, (AS_FRACTION,))


class UncertaintySection(InputModel):
    """The Monte Carlo analysis, and the uncertainties that it samples besides those of prices. An
    error is the true value minus the simulated one."""

    model_config = ConfigDict(title="odds")
    key_defaults = SectionDefaults(Role.EXTERNAL, simulated=False)

    draws: Annotated[int, Field(ge=100, le=100_000), Key("Monte Carlo samples")] = 1000
    """Number of Monte Carlo samples."""
    seed: Annotated[int, Field(ge=0), Key("random seed")] = 0
    """The same seed gives the same samples."""
    energy_rise_pct: Annotated[
        float,
        Field(ge=-20, le=20),
        UNCERTAIN,
        Key("escalation of energy prices beyond inflation", "%/year", YEARLY_RATE),
    ] = UncertainNumber(0, -2, 2)
    """Added to the escalation of each energy price that has no rate of its own."""
    weather_spread_pct: Annotated[
        float,
        Field(ge=0, le=30),
        Key("interannual variability of irradiation", "%", Plausible(0.5, 30, (AS_FRACTION,))),
    ] = 4
    """Standard deviation of a year's irradiation. It scales that year's yield and savings."""
    sunshine_error_pct: Annotated[
        _ModelError, Key("error of the weather file's irradiation", "%", _ERROR)
    ] = UncertainNumber(0, -8, 8)
    """Error of the weather file's irradiation against the long-term mean. It scales every year."""
    yield_error_pct: Annotated[
        _ModelError,
        Key(
            "error of the simulated yield",
            "%",
            _ERROR,
            source="The program's errors in irradiance and in a plant's energy",
        ),
    ] = UncertainNumber(0, -3, 3)
    """Error of the array's yield."""
    cooling_error_pct: Annotated[
        _ModelError,
        Key(
            "error of the gain from cooler cells",
            "%",
            _ERROR,
            source="A measured PCM box and a spray study; the low end is assumed",
        ),
    ] = UncertainNumber(0, -20, 60)
    """Error of the yield that cooling the modules adds."""
    hot_water_error_pct: Annotated[
        _ModelError,
        Key(
            "error of the simulated hot water",
            "%",
            _ERROR,
            source="The program's errors against a measurement and T*SOL",
        ),
    ] = UncertainNumber(0, -7, 19)
    """Error of the heat that PVT collectors deliver."""
    saving_error_pct: Annotated[
        _ModelError, Key("error of the building's simulated saving", "%", _ERROR)
    ] = UncertainNumber(0, -25, 25)
    """Error of the electricity that the building saves on heating and cooling."""
    fuel_error_pct: Annotated[
        _ModelError, Key("error of the simulated change in fuel", "%", _ERROR)
    ] = UncertainNumber(0, -25, 25)
    """Error of the building's change in fuels, district heating and district cooling."""
