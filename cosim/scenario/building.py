"""The sections that describe the building: `[building]`, `[fmu]` and `[trnsys]`."""

from typing import Annotated, Literal, Self

from pydantic import Field, field_validator, model_validator

from cosim.catalog.key import Key, Role, SectionDefaults
from cosim.catalog.key_conditions import not_set, one_of
from cosim.catalog.plausible import (
    AS_FRACTION,
    IN_PERCENT,
    LENGTH_UNITS,
    TEMPERATURE_UNITS,
    Plausible,
    typed_in,
)
from cosim.catalog.schema import InputModel

_BUILT_IN_ENGINES = ("energyplus", "mock")
# An FMU or a TRNSYS file has no geometry, so its roof also takes its size from this section.
_NO_OWN_MODEL = (not_set("building.idf"),)
_BUILT_IN = (*_NO_OWN_MODEL, one_of("building.engine", *_BUILT_IN_ENGINES))
_CONDITIONED = (*_BUILT_IN, one_of("building.conditioned", True))
_SIDE = Plausible(1, 600, LENGTH_UNITS)
_INSULATION = Plausible(0.002, 0.5, LENGTH_UNITS)


class BuildingSection(InputModel):
    """The building and the engine that simulates it. The keys from `length_m` on describe the
    built-in office."""

    key_defaults = SectionDefaults(Role.QUOTED_WORK, requires=_BUILT_IN)

    engine: Annotated[
        str,
        Key(
            "building model",
            role=Role.EXTERNAL,
            requires=(),
            source="Default",
            choices={
                "energyplus": "EnergyPlus",
                "mock": "simplified building model",
                "fmu": "FMU",
                "trnsys-output": "TRNSYS results",
            },
        ),
    ] = "energyplus"
    """One of "energyplus", "mock", "fmu" and "trnsys-output"."""
    idf: Annotated[str | None, Key("EnergyPlus model", requires=(), path="always")] = None
    """Your own model (IDF, epJSON or OpenStudio), in place of the built-in office. The file is
    never changed."""
    roof_surfaces: Annotated[
        tuple[str, ...], Key("roof surfaces", role=Role.NEUTRAL, requires=())
    ] = ()
    """Names of the roof surfaces in `idf`. By default all roofs that face outdoors."""
    top_zone: Annotated[str | None, Key("top zone", requires=())] = None
    """The zone of `idf` whose thermal comfort is reported. By default the occupied zone with the
    most roof area above it."""
    resize_hvac: Annotated[bool, Key("resize HVAC", role=Role.EXTERNAL, requires=())] = False
    """If true, each option autosizes the HVAC of `idf` anew, as in a new building. By default all
    options keep the sizes that the existing roof needs."""
    energyplus_dir: Annotated[str | None, Key("EnergyPlus folder", requires=(), path="always")] = (
        None
    )
    """Folder of an EnergyPlus installation. By default `$COSIM_ENERGYPLUS_DIR`, or else the build
    from PyPI."""
    length_m: Annotated[
        float,
        Field(ge=1, le=1000),
        Key("length, east to west", "m", _SIDE, role=Role.EXTERNAL, requires=_NO_OWN_MODEL),
    ] = 10
    """Length from east to west. With `width_m`, it also sizes the roof of an FMU or a TRNSYS
    file."""
    width_m: Annotated[
        float,
        Field(ge=1, le=1000),
        Key("width, north to south", "m", _SIDE, role=Role.EXTERNAL, requires=_NO_OWN_MODEL),
    ] = 10
    """Width from north to south."""
    height_m: Annotated[
        float,
        Field(ge=2, le=30),
        Key(
            "height",
            "m",
            Plausible(2, 30, LENGTH_UNITS),
            role=Role.EXTERNAL,
            requires=_NO_OWN_MODEL,
        ),
    ] = 3
    """Height of the single storey."""
    parapet_m: Annotated[
        float,
        Field(ge=0, le=10),
        Key("parapet", "m", Plausible(0.01, 4, LENGTH_UNITS), requires=_NO_OWN_MODEL),
    ] = 0
    """Height of a parapet around the roof."""
    window_fraction: Annotated[
        float,
        Field(ge=0, le=0.9),
        Key("window-to-wall ratio", "", Plausible(0.005, 0.9, (IN_PERCENT,))),
    ] = 0.2
    """Window-to-wall ratio of each wall."""
    roof_type: Annotated[
        Literal["concrete", "steel-deck", "timber"],
        Key(
            "roof type",
            choices={
                "concrete": "concrete roof",
                "steel-deck": "steel-deck roof",
                "timber": "timber roof",
            },
        ),
    ] = "concrete"
    """The roof's construction."""
    slab_m: Annotated[
        float,
        Field(ge=0.05, le=0.5),
        Key(
            "slab",
            "m",
            Plausible(0.05, 0.5, LENGTH_UNITS),
            requires=(*_BUILT_IN, one_of("building.roof_type", "concrete")),
        ),
    ] = 0.2
    """Thickness of a concrete roof's slab."""
    roof_insulation_m: Annotated[
        float,
        Field(ge=0, le=0.5),
        Key("roof insulation", "m", _INSULATION, role=Role.CHOICE, cheapest="lowest"),
    ] = 0
    """Thickness of the insulation above the slab or deck, which lowers the roof's U-value. On
    concrete it is covered by a 4 cm screed."""
    roof_convection_w_m2k: Annotated[
        float | None, Field(ge=0.1, le=1000), Key("roof convection", "W/(m² K)", Plausible(1, 100))
    ] = None
    """A fixed convection coefficient on the roof's outside face, as in TRNSYS. By default it
    depends on the wind."""
    wall_insulation_m: Annotated[
        float,
        Field(ge=0, le=0.5),
        Key("wall insulation", "m", _INSULATION, role=Role.CHOICE, cheapest="lowest"),
    ] = 0.05
    """Thickness of the insulation outside the brick walls, which lowers their U-value."""
    gains_w_m2: Annotated[
        float,
        Field(ge=0, le=500),
        Key("internal gains", "W/m²", Plausible(0.3, 500, (typed_in("kW/m²", 1000),))),
    ] = 20
    """Internal gains from people, lights and equipment, on weekdays from 08:00 to 18:00."""
    electric_gains_pct: Annotated[
        float,
        Field(ge=0, le=100),
        Key(
            "electric share of the internal gains",
            "%",
            Plausible(1.01, 100, (AS_FRACTION,)),
            simulated=False,
        ),
    ] = 75
    """Share of the internal gains that is billed as electricity. The default is an assumption."""
    infiltration_ach: Annotated[
        float, Field(ge=0, le=20), Key("infiltration", "air changes/h", Plausible(0.01, 20))
    ] = 0.5
    """Infiltration of outdoor air."""
    conditioned: Annotated[bool, Key("heated and cooled")] = True
    """If false, the building is free-running, with no heating and no cooling."""
    heating_setpoint_c: Annotated[
        float,
        Field(ge=0, le=40),
        Key("heating setpoint", "°C", Plausible(0, 32, TEMPERATURE_UNITS), requires=_CONDITIONED),
    ] = 20
    """Heating setpoint, by day and by night."""
    cooling_setpoint_c: Annotated[
        float,
        Field(ge=5, le=60),
        Key("cooling setpoint", "°C", Plausible(0, 60, TEMPERATURE_UNITS), requires=_CONDITIONED),
    ] = 26
    """Cooling setpoint, by day and by night."""

    @property
    def is_office(self) -> bool:
        """Whether this is the built-in building."""
        return self.engine in _BUILT_IN_ENGINES and not self.idf

    @field_validator("engine")
    @classmethod
    def _lower_case(cls, name: str) -> str:
        return name.strip().lower()

    @field_validator("roof_surfaces", mode="before")
    @classmethod
    def _accept_one_name(cls, names: object) -> object:
        return (names,) if isinstance(names, str) else names

    @model_validator(mode="after")
    def _check_consistency(self) -> Self:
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
            if not self.is_office and getattr(self, key) != type(self).model_fields[key].default:
                raise ValueError(
                    f"{key} is for the built-in building. Change your own model instead"
                )
        return self


class FmuSection(InputModel):
    """Your own co-simulation FMU as the building."""

    key_defaults = SectionDefaults(Role.QUOTED_WORK, used_when=(one_of("building.engine", "fmu"),))

    path: Annotated[str | None, Key("FMU", path="always")] = None
    """The FMU. It is a program, and runs with your rights."""
    variables: Annotated[dict[str, str], Key("FMU variables")] = Field(default_factory=dict)
    """The FMU's name for each of our variables, where the two differ."""
    units: Annotated[dict[str, str], Key("FMU units")] = Field(default_factory=dict)
    """The unit in the FMU of each of our variables, where the FMU doesn't state it."""
    parameters: Annotated[dict[str, float], Key("FMU parameters")] = Field(default_factory=dict)
    """Real parameters to set before initialisation, by the FMU's names."""


class TrnsysSection(InputModel):
    """Roof temperatures from a TRNSYS run, in place of a building model."""

    key_defaults = SectionDefaults(
        Role.QUOTED_WORK, used_when=(one_of("building.engine", "trnsys-output"),)
    )

    path: Annotated[str | None, Key("TRNSYS file", path="always")] = None
    """A Type 25 printer file whose time is in hours from 1 January."""
    column: Annotated[str | None, Key("column")] = None
    """Label of the roof's outside surface temperature [°C]. Needed if there are several columns."""
