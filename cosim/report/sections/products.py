"""The coatings, modules and other catalog entries of a study, with the source of each value."""

from collections.abc import Iterator

from cosim import catalog
from cosim.catalog.schema import Table
from cosim.report import words
from cosim.report.cases import ReportCase
from cosim.report.content import Row
from cosim.report.phrases import capital, listed
from cosim.scenario import keys
from cosim.scenario.case import CATALOG_KEYS

GIVEN, ASSUMED = "Given", "Assumption"
_OF_PRODUCTS = (
    "solar_reflectance", "emittance", "thickness_m", "v_mp", "i_mp", "power_pct_k", "bifaciality",
    "melting_point_c", "latent_heat_kj_kg", "enthalpy_file", "max_temperature_c", "eta0", "a1",
)  # fmt: skip
_KINDS: dict[str, type[Table]] = {
    "coating": catalog.Coating,
    "datasheet": catalog.Module,
    "material": catalog.Pcm,
    "container": catalog.Container,
    "collector": catalog.Collector,
}


def products(cases: list[ReportCase]) -> Iterator[Row]:
    """The main values of each coating, module and so on as they were simulated, by their source."""
    found: dict[tuple[str, str, str], dict[str, list[object]]] = {}
    for case in cases:
        for entry, key, section in CATALOG_KEYS:
            values = case.details.catalog.get(entry, {}) if case.details else {}
            if values and (entry == "coating" or case.summary.array_area_m2):
                product = found.setdefault((entry, key, keys.value_of(case.scenario, key)), {})
                for name in filter(values.get, _OF_PRODUCTS):
                    product.setdefault(f"{section}.{name}", []).append(values[name])
    for (entry, key, name), product in sorted(found.items(), key=lambda item: item[0][0]):
        by_source: dict[str, list[str]] = {}
        for own, simulated in product.items():
            sources = (_source(entry, name, own.partition(".")[2], value) for value in simulated)
            text = words.setting(own, list(dict.fromkeys(simulated))).removeprefix("coating ")
            by_source.setdefault(listed(sources, last="or"), []).append(text)
        for at, (source, texts) in enumerate(by_source.items()):
            yield Row(["" if at else capital(words.value(key, name)), "; ".join(texts), source])


def _source(entry: str, product: str, name: str, value: object) -> str:
    if product.strip().lower() == "existing":
        return "The building's model, unless given"
    groups = catalog.groups(_KINDS[entry]).get(product.strip().lower())
    if groups is None and product.strip().lower() != catalog.CUSTOM:
        return (
            "Its PAN file, unless given" if catalog.is_file(product) else "CEC table, unless given"
        )
    for group in groups or ():
        if name in group:
            return group["source"] if group[name] == value else GIVEN
    field = _KINDS[entry].model_fields[name]
    return ASSUMED if value == field.default else GIVEN
