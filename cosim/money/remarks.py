"""What must be said beside the money: why there is none, and what it assumes."""

from collections.abc import Iterable, Iterator

from cosim.catalog import CUSTOM
from cosim.catalog.ranges import span
from cosim.diagnostics import Note
from cosim.diagnostics.codes.economics import EconomicsCode
from cosim.money.coats import aged_reflectance, is_coated
from cosim.money.energy import ELECTRICITY, Year, use
from cosim.money.purchases import Purchase
from cosim.scenario import Scenario, keys
from cosim.scenario.baseline import comparable
from cosim.scenario.roles import INSULATION, has_effect, is_given, is_idle, needs_quote
from cosim.simulation.summary import CaseSummary


def differing(changes: Iterable[str], scenario: Scenario, baseline: Scenario) -> list[str]:
    """Those of these keys in which the case differs from its baseline."""
    values = ((key, keys.value_of(scenario, key), keys.value_of(baseline, key)) for key in changes)
    return [
        key
        for key, own, theirs in values
        if comparable(own) != comparable(theirs) or span(own) != span(theirs)
    ]


def unpriced(changed: Iterable[str], scenario: Scenario, baseline: Scenario) -> list[str]:
    """The changes that no price list covers. Those of a measure's details go with the measure."""
    return [
        key
        for key in changed
        if has_effect(key, scenario)
        and has_effect(key, baseline)
        and (
            needs_quote(key)
            or (key in INSULATION and keys.value_of(scenario, key) < keys.value_of(baseline, key))
        )
    ]


def not_a_choice(changed: list[str], baseline: Scenario) -> Note | None:
    """Why the case is no alternative to its baseline at any price, if so."""
    if given := [key for key in changed if is_given(key) and not is_idle(key, baseline)]:
        return Note(EconomicsCode.NOT_THE_OWNERS_CHOICE, keys=given)
    return None


def reflectance_overridden(scenario: Scenario, baseline: Scenario) -> Note | None:
    """Why the case has no NPV, if the reflectance of the baseline's roof hides its coating's."""
    typed = scenario.roof.solar_reflectance
    is_inherited = typed is not None and typed == baseline.roof.solar_reflectance
    if is_inherited and _has_other_coating(scenario, baseline):
        return Note(EconomicsCode.COATING_REFLECTANCE_OVERRIDDEN, reflectance=typed)
    return None


def no_price(changed: list[str], scenario: Scenario, baseline: Scenario) -> Note | None:
    """Why the case has no NPV, if it changes something that no price list covers."""
    if missing := unpriced(changed, scenario, baseline):
        return Note(EconomicsCode.CHANGE_WITHOUT_PRICE, keys=missing)
    return None


def cautions(changed: list[str], scenario: Scenario, baseline: Scenario) -> Iterator[Note]:
    """What to know about one case's figures."""
    if unused := [key for key in changed if not has_effect(key, scenario)]:
        yield Note(EconomicsCode.CHANGE_WITHOUT_EFFECT, keys=unused)
    emittance = scenario.roof.emittance
    is_inherited = emittance is not None and emittance == baseline.roof.emittance
    if is_inherited and _has_other_coating(scenario, baseline):
        yield Note(EconomicsCode.COATING_EMITTANCE_OVERRIDDEN, emittance=emittance)
    if scenario.array.cooling == "pvt" and scenario.array.count and scenario.pvt.draw_l_day is None:
        yield Note(EconomicsCode.HEAT_WITHOUT_DEMAND)


def same_price(added: list[Purchase]) -> Iterator[Note]:
    """For a case that costs no more than its baseline: what it has of another make."""
    if items := [p.item for p in added if p.quantity > 0 and p.price]:
        yield Note(EconomicsCode.SAME_PRICE_AS_BASELINE, items=items)


def assumptions(scenario: Scenario, baseline: Scenario, summary: CaseSummary) -> Iterator[Note]:
    """What the financial results of a full year rest on. Many cases share these notes."""
    yield from _on_exports(scenario, summary)
    yield from _on_the_roof(scenario, baseline)
    yield from _on_fuels(scenario, summary)


def _has_other_coating(scenario: Scenario, baseline: Scenario) -> bool:
    """Whether the case has a catalog coating that its baseline doesn't have."""
    coating, of_baseline = comparable(scenario.roof.coating), comparable(baseline.roof.coating)
    return not scenario.roof.is_bare and coating not in (CUSTOM, of_baseline)


def _on_exports(scenario: Scenario, summary: CaseSummary) -> Iterator[Note]:
    if not summary.rating_kw or scenario.export_price_file.path:
        return
    of_periods = (period.export_per_kwh for period in scenario.tariff.periods)
    if {scenario.economics.export_per_kwh, *of_periods} == {None}:
        yield Note(EconomicsCode.EXPORTS_AT_RETAIL_PRICE)
    if not (scenario.building.is_office or summary.has_building_meters or scenario.load_file.path):
        yield Note(EconomicsCode.BUILDING_LOAD_UNKNOWN)


def _on_the_roof(scenario: Scenario, baseline: Scenario) -> Iterator[Note]:
    typed = scenario.roof.solar_reflectance
    if (aged := aged_reflectance(scenario, baseline)) is not None:
        yield Note(EconomicsCode.COATING_AGEING_COUNTED)
        if aged > (new := scenario.coating.solar_reflectance) > 0.2:
            yield Note(EconomicsCode.AGED_REFLECTANCE_ABOVE_NEW, aged=aged, new=new)
    elif typed is not None and not is_coated(scenario, baseline):
        yield Note(EconomicsCode.REFLECTANCE_TAKEN_AS_EXISTING_ROOF, reflectance=typed)


def _on_fuels(scenario: Scenario, summary: CaseSummary) -> Iterator[Note]:
    economics = scenario.economics
    ideal_kwh = summary.district_heating_kwh if summary.has_hvac_meters else summary.heating_kwh
    if ideal_kwh > 0 and not summary.has("network_heating_kwh"):
        if economics.heating_fuel == ELECTRICITY:
            yield Note(EconomicsCode.HEATING_BY_HEAT_PUMP, cop=economics.heating_cop)
        elif economics.heating_fuel == "district_heating":
            yield Note(EconomicsCode.HEATING_BY_DISTRICT_HEAT)
        else:
            yield Note(EconomicsCode.HEATING_BY_BOILER, fuel=economics.heating_fuel)
    bought_kwh = use(scenario, Year(summary)).fuels
    without_price = bought_kwh.keys() - economics.fuel_per_kwh.keys() - {"district_heating"}
    for fuel in sorted(filter(bought_kwh.get, without_price)):
        if fuel == "district_cooling":
            yield Note(EconomicsCode.DISTRICT_COOLING_PRICE_MISSING)
        else:
            yield Note(EconomicsCode.FUEL_PRICE_MISSING, fuel=fuel)
