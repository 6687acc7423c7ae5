"""The sections of a scenario that describe the run and the building."""

import re
from datetime import date
from typing import Literal, Self

from pydantic import Field, field_validator, model_validator

from cosim.catalog import Coating
from cosim.catalog.schema import Fraction, Table, overrides_of

EXISTING = "existing"  # the coating that leaves a roof as it is
PLAIN = "plain"  # the built-in roof as it is


def _divides_an_hour(minutes: int) -> int:
    if 60 % minutes:
        raise ValueError("must divide an hour: 1, 2, 3, 4, 5, 6, 10, 12, 15, 20, 30 or 60")
    return minutes


class Simulation(Table):
    """The period, the step and the link to the building."""

    start: str | None = None
    """First day, as "MM-DD". By default the weather's first."""
    end: str | None = None
    """Last day, inclusive. By default the weather's last. The period may cross New Year."""
    step_minutes: int = Field(default=10, ge=1, le=60)
    """Time step of the building, the array and the exchange between them."""
    lead_in_days: int = Field(default=7, ge=0, le=60)
    """Days simulated before `start` and left out of the results."""
    link: Literal["fmi", "direct"] = "fmi"
    """Step the building through an FMU, or directly: same model, same numbers."""
    fmi_runtime: Literal["fmpy", "pyfmi"] = "fmpy"
    """The library that loads FMUs. With "fmpy", a compiled master steps our own."""

    _step = field_validator("step_minutes")(_divides_an_hour)

    @field_validator("start", "end")
    @classmethod
    def _month_and_day(cls, text: str | None) -> str | None:
        if text is None:
            return None
        match = re.fullmatch(r"\s*(\d{1,2})-(\d{1,2})\s*", text)
        try:
            return f"{date(2000, int(match[1]), int(match[2])):%m-%d}"  # type: ignore[index]
        except (TypeError, ValueError):
            raise ValueError('must be a month and a day, such as "07-21"') from None


class Building(Table):
    """The engine and the building. Keys from `length_m` on describe the built-in office."""

    engine: str = "energyplus"
    """One of "energyplus", "mock", "fmu" and "trnsys-output"."""
    idf: str | None = None
    """Your own model (IDF, epJSON or OpenStudio), in place of the office. It is never changed."""
    roof_surfaces: tuple[str, ...] = ()
    """Names of the roof surfaces in `idf`. By default all roofs that face outdoors."""
    top_zone: str | None = None
    """The zone of `idf` whose comfort counts. By default the one in use with most roof above."""
    resize_hvac: bool = False
    """If true, each option of `idf` sizes its own plant, as in a new building. By default all run
    with the plant that the existing roof needs."""
    energyplus_dir: str | None = None
    """Folder of an EnergyPlus install. By default `$COSIM_ENERGYPLUS_DIR`, else the PyPI build."""
    length_m: float = Field(default=10, ge=1, le=1000)
    """East-west side. With `width_m`, also the roof's size for an FMU or a TRNSYS file."""
    width_m: float = Field(default=10, ge=1, le=1000)
    """North-south side."""
    height_m: float = Field(default=3, ge=2, le=30)
    """Height of the one storey."""
    parapet_m: float = Field(default=0, ge=0, le=10)
    """Height of a parapet round the roof."""
    window_fraction: float = Field(default=0.2, ge=0, le=0.9)
    """Glazed share of each wall."""
    roof_type: Literal["concrete", "steel-deck", "timber"] = "concrete"
    """What the roof is built of."""
    slab_m: float = Field(default=0.2, ge=0.05, le=0.5)
    """Thickness of the slab of a concrete roof."""
    roof_insulation_m: float = Field(default=0, ge=0, le=0.5)
    """Insulation above the slab or deck. On concrete it comes with a 4 cm screed on top."""
    roof_convection_w_m2k: float | None = Field(default=None, ge=0.1, le=1000)
    """A fixed coefficient on the roof's outside, as in TRNSYS. By default it follows the wind."""
    wall_insulation_m: float = Field(default=0.05, ge=0, le=0.5)
    """Insulation outside the brick walls."""
    gains_w_m2: float = Field(default=20, ge=0, le=500)
    """Heat from people, lights and equipment, on weekdays from 08:00 to 18:00."""
    electric_gains_pct: float = Field(default=75, ge=0, le=100)
    """The share of that which is electricity on the bill. It is an assumption."""
    infiltration_ach: float = Field(default=0.5, ge=0, le=20)
    """Air changes an hour."""
    conditioned: bool = True
    """If false, the building runs free, with no heating and no cooling."""
    heating_setpoint_c: float = Field(default=20, ge=0, le=40)
    """Held day and night."""
    cooling_setpoint_c: float = Field(default=26, ge=5, le=60)
    """Held day and night."""

    @property
    def is_office(self) -> bool:
        """Whether this is the built-in building."""
        return self.engine in ("energyplus", "mock") and not self.idf

    @field_validator("engine")
    @classmethod
    def _lower(cls, name: str) -> str:
        return name.strip().lower()

    @field_validator("roof_surfaces", mode="before")
    @classmethod
    def _one_name(cls, names: object) -> object:
        return (names,) if isinstance(names, str) else names

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.heating_setpoint_c > self.cooling_setpoint_c:
            raise ValueError("heating_setpoint_c is above cooling_setpoint_c")
        if self.idf and self.engine != "energyplus":
            raise ValueError('idf needs engine = "energyplus"')
        for key in ("roof_surfaces", "top_zone", "resize_hvac"):
            if getattr(self, key) and not self.idf:
                raise ValueError(f"{key} needs idf")
        if self.idf and self.parapet_m:
            raise ValueError(
                "parapet_m is for the built-in roof. Add yours to idf, or as scene.boxes"
            )
        for key in ("roof_type", "conditioned"):
            if not self.is_office and getattr(self, key) != Building.model_fields[key].default:
                raise ValueError(
                    f"{key} is for the built-in building. Change your own model instead"
                )
        return self


class Roof(overrides_of(Coating)):  # type: ignore[misc]
    """The roof's coating."""

    coating: str = PLAIN
    """A catalog name, "custom", or "existing" (the default with `building.idf`)."""
    existing_reflectance: float | None = Field(default=None, ge=0, le=0.99)
    """The roof as it is today, which a coating covers. It is never bought. By default 0.4, or
    your model's own."""
    existing_emittance: float | None = Field(default=None, ge=0.01, le=0.99)
    """Its emittance. By default 0.9, or your model's own."""
    ageing: bool = True
    """If false, a coating stays as new, and no aged year is simulated."""
    wash_years: float | None = Field(default=None, ge=0.25)
    """Time between washings of a coating. By default it is never washed."""
    wash_recovery: Fraction = 0.9
    """Share of the lost reflectance that a washing brings back. It is an assumption."""

    @property
    def is_bare(self) -> bool:
        """Whether no coating is named."""
        return self.coating.strip().lower() in (EXISTING, PLAIN)

    @property
    def finish(self) -> dict[str, float]:
        """What the scenario itself says of the outermost layer."""
        names = "solar_reflectance", "emittance", "thickness_m", "conductivity_w_mk"
        given = {name: getattr(self, name) for name in names}
        existing = {
            "solar_reflectance": self.existing_reflectance,
            "emittance": self.existing_emittance,
        }
        stated = [*(existing.items() if self.is_bare else ()), *given.items()]
        return {name: value for name, value in stated if value is not None}


class Fmu(Table):
    """Your own co-simulation FMU as the building, with `building.engine = "fmu"`."""

    path: str | None = None
    """The FMU. It is a program, and runs with your rights."""
    variables: dict[str, str] = Field(default_factory=dict)
    """Our name = the FMU's name, where they differ."""
    units: dict[str, str] = Field(default_factory=dict)
    """Our name = the unit in the FMU, where the FMU doesn't state it."""
    parameters: dict[str, float] = Field(default_factory=dict)
    """Real parameters to set before the start, by the FMU's names."""


class Trnsys(Table):
    """Roof temperatures from TRNSYS, with `building.engine = "trnsys-output"`."""

    path: str | None = None
    """A Type 25 printer file whose time is in hours from 1 January."""
    column: str | None = None
    """Label of the roof's outside temperature [°C]. Needed if there are several columns."""


class Output(Table):
    """What goes into the results folder."""

    timeseries: bool = True
    """Write each case's `timeseries.csv`."""
    timeseries_minutes: int = Field(default=60, ge=1, le=60)
    """Its interval: a multiple of the step."""
    report: bool = True
    """Write `report.html`."""

    _interval = field_validator("timeseries_minutes")(_divides_an_hour)
