"""The validated description of one case."""

from typing import Any, Self

from pydantic import Field, ValidationError, field_validator, model_validator

from cosim import catalog
from cosim.catalog.schema import Table
from cosim.errors import InputError
from cosim.scenario.array import Array, ModuleValues, Published, Spray
from cosim.scenario.building import EXISTING, PLAIN, Building, Fmu, Output, Roof, Simulation, Trnsys
from cosim.scenario.economics import Economics
from cosim.scenario.odds import Odds
from cosim.scenario.pcm import PcmLayer
from cosim.scenario.pvt import Pvt
from cosim.scenario.scene import Scene
from cosim.scenario.tariff import ExportPriceFile, LoadFile, PriceFile, Tariff
from cosim.scenario.weather_file import WeatherFile

FORMAT_VERSION = 1
BUNDLED_WEATHER = "chania"


def _shared(default: Table) -> Any:
    """A default table that holds a dict, which pydantic would copy for every scenario."""
    return Field(default_factory=lambda: default)


class Report(Table):
    """The names at the head of the report."""

    project: str = Field(default="", max_length=200)
    """The project, or the building's address."""
    client: str = Field(default="", max_length=200)
    """Whom the report is for."""
    author: str = Field(default="", max_length=200)
    """Who made it."""


class Scenario(Table):
    """One case. Every key has a default."""

    format_version: int = Field(default=FORMAT_VERSION, ge=1)
    """Version of this file format."""
    title: str = Field(default="", max_length=200)
    """Heading of the report."""
    weather: str = BUNDLED_WEATHER
    """A weather file, or "chania" for the bundled synthetic year."""
    weather_file: WeatherFile = _shared(WeatherFile())
    simulation: Simulation = Simulation()
    building: Building = Building()
    fmu: Fmu = _shared(Fmu())
    trnsys: Trnsys = Trnsys()
    roof: Roof = Roof()
    scene: Scene = Scene()
    array: Array = Array()
    module: ModuleValues = ModuleValues()
    pcm: PcmLayer = PcmLayer()
    spray: Spray = Spray()
    pvt: Pvt = Pvt()
    published: Published = Published()
    economics: Economics = _shared(Economics())
    tariff: Tariff = Tariff()
    load_file: LoadFile = LoadFile()
    price_file: PriceFile = PriceFile()
    export_price_file: ExportPriceFile = ExportPriceFile()
    odds: Odds = Odds()
    output: Output = Output()
    report: Report = Report()

    @property
    def keeps_roof(self) -> bool:
        """Whether the roof of the user's own model stays as it is built."""
        return self.roof.coating.strip().lower() == EXISTING

    @property
    def coating(self) -> catalog.Coating:
        """The catalog's coating with this scenario's overrides. So are the four below."""
        name = PLAIN if self.keeps_roof else self.roof.coating
        return catalog.get(catalog.Coating, name, vars(self.roof) | self.roof.finish)

    @property
    def datasheet(self) -> catalog.Module:
        return catalog.get(catalog.Module, self.array.module, vars(self.module))

    @property
    def material(self) -> catalog.Pcm:
        return catalog.get(catalog.Pcm, self.pcm.material, vars(self.pcm))

    @property
    def container(self) -> catalog.Container:
        given = self.pcm.model_dump(include={"thickness_m", "emittance", "solar_absorptance"})
        return catalog.get(catalog.Container, self.pcm.container, given)

    @property
    def collector(self) -> catalog.Collector:
        return catalog.get(catalog.Collector, self.pvt.collector, vars(self.pvt))

    def with_default_azimuth(self, azimuth: float) -> Self:
        """This scenario with `array.azimuth` set to this value [°], unless it gives its own."""
        if self.array.has_azimuth:
            return self
        return self.model_copy(update={"array": self.array.model_copy(update={"azimuth": azimuth})})

    @field_validator("format_version")
    @classmethod
    def _not_newer(cls, version: int) -> int:
        if version > FORMAT_VERSION:
            raise ValueError(f"this release reads up to {FORMAT_VERSION}; upgrade roof-cosim")
        return version

    @model_validator(mode="before")
    @classmethod
    def _own_roof_by_default(cls, data: Any) -> Any:
        if not isinstance(data, dict):
            return data
        building, roof = data.get("building"), data.get("roof", {})
        if isinstance(building, dict) and building.get("idf") and isinstance(roof, dict):
            return data | {"roof": {"coating": EXISTING} | roof}
        return data

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.output.timeseries_minutes % self.simulation.step_minutes:
            raise ValueError("output.timeseries_minutes must be a multiple of the step")
        if self.published.double_temperature and self.array.power_model == "linear":
            raise ValueError("published.double_temperature needs a diode as array.power_model")
        if self.price_file.path and self.tariff.periods:
            raise ValueError("price_file.path and tariff.periods both set the price. Give one")
        hourly = self.price_file.path or self.export_price_file.path
        if hourly and self.tariff.metering != "net-billing":
            raise ValueError('a file of prices needs tariff.metering = "net-billing"')
        for entry, key, section in CATALOG_KEYS:
            try:
                getattr(self, entry)
            except InputError as error:
                raise ValueError(f"{key}: {error}") from None
            except ValidationError as error:
                raise ValueError(_incomplete(error, key, section)) from None
        return self


# The property that gives a catalog entry, the key that names it, and the section that overrides it.
CATALOG_KEYS = [
    ("coating", "roof.coating", "roof"),
    ("datasheet", "array.module", "module"),
    ("material", "pcm.material", "pcm"),
    ("container", "pcm.container", "pcm"),
    ("collector", "pvt.collector", "pvt"),
]


def _incomplete(error: ValidationError, key: str, section: str) -> str:
    problems = error.errors()
    if missing := [str(p["loc"][0]) for p in problems if p["type"] == "missing"]:
        return f"{key}: a custom entry needs {', '.join(missing)} in [{section}]"
    place = ".".join([section, *map(str, problems[0]["loc"])])
    return f"{key}: {place}: {problems[0]['msg'].removeprefix('Value error, ')}"
