"""What must be said beside the money: why there is none, and what it assumes."""

from collections.abc import Iterable, Iterator

from cosim.catalog import CUSTOM
from cosim.catalog.ranges import span
from cosim.money.coats import aged_reflectance, is_coated
from cosim.money.energy import Year, use
from cosim.money.purchases import Purchase, Summary
from cosim.notes import Caveat
from cosim.scenario import Scenario, keys
from cosim.scenario.baseline import comparable
from cosim.scenario.roles import INSULATION, has_effect, is_given, is_idle, needs_quote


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


def not_a_choice(changed: list[str], baseline: Scenario) -> str:
    """Why the case is no alternative to its baseline at any price, if so."""
    if given := [key for key in changed if is_given(key) and not is_idle(key, baseline)]:
        return (
            f"No NPV: {', '.join(given)} is not the owner's to choose. Under [sweep], each value "
            "gets a comparison of its own."
        )
    return ""


def overridden(name: str, scenario: Scenario, baseline: Scenario) -> str:
    """A sentence, if a value that is typed for the baseline's roof also hits another coating."""
    own, theirs = scenario.roof, baseline.roof
    other = not own.is_bare and comparable(own.coating) not in (CUSTOM, comparable(theirs.coating))
    if not other or (typed := getattr(own, name)) is None or typed != getattr(theirs, name):
        return ""
    return (
        f"roof.{name} = {typed:g} also replaces the coating's own. For the roof as it is today, "
        f"set roof.existing_{name.removeprefix('solar_')}."
    )


def no_price(changed: list[str], scenario: Scenario, baseline: Scenario) -> str:
    if missing := unpriced(changed, scenario, baseline):
        return f"No NPV: {', '.join(missing)} has no price. Give the option a quote, as price = ..."
    return ""


def cautions(changed: list[str], scenario: Scenario, baseline: Scenario) -> Iterator[str]:
    """What to know about one case's figures."""
    if idle := [key for key in changed if not has_effect(key, scenario)]:
        yield f"{', '.join(idle)} has no effect in this case."
    yield overridden("emittance", scenario, baseline)
    if scenario.array.cooling == "pvt" and scenario.array.count and scenario.pvt.draw_l_day is None:
        yield "PVT's heat earns nothing, since no demand is stated. Set pvt.draw_l_day."


def same_price(added: list[Purchase]) -> str:
    """For a case that costs no more than its baseline: what it has of another make."""
    other = " and ".join(p.item for p in added if p.quantity > 0 and p.price)
    return f"The price of its {other} is taken to be the same as the baseline's." * bool(other)


def assumptions(scenario: Scenario, baseline: Scenario, summary: Summary) -> Iterator[str]:
    """What the money of a whole year rests on, in words that many cases share."""
    e, roof, tariff = scenario.economics, scenario.roof, scenario.tariff
    export_prices = (e.export_per_kwh, *(period.export_per_kwh for period in tariff.periods))
    if summary["rating_kw"] and not scenario.export_price_file.path:
        if set(export_prices) == {None}:
            yield Caveat(
                "Exports earn the retail price, which few tariffs pay today. Set "
                "economics.export_per_kwh."
            )
        whole = scenario.building.is_office or "building_electric_kwh" in summary
        if not (whole or scenario.load_file.path):
            yield Caveat(
                "This engine doesn't give the building's whole electricity, so exports are "
                "overstated and no bill is shown. Give load_file.path."
            )
    if (aged := aged_reflectance(scenario, baseline)) is not None:
        yield (
            "Coats soil to their three-year reflectance, and the money counts that; summary.csv "
            "has them as new."
        )
        if aged > (new := scenario.coating.solar_reflectance) > 0.2:
            yield Caveat(f"roof.aged_reflectance = {aged:g} is above the new coat's {new:g}.")
    elif roof.solar_reflectance is not None and not is_coated(scenario, baseline):
        yield (
            f"roof.solar_reflectance = {roof.solar_reflectance:g} with no coating is taken as the "
            "roof that stands, which isn't bought and doesn't age. roof.existing_reflectance says "
            "that without touching any coating."
        )
    metered = "hvac_fuel_kwh" in summary
    ideal_kwh = summary.get("district_heating_kwh" if metered else "heating_kwh", 0)
    if ideal_kwh > 0 and "network_heating_kwh" not in summary:
        plant = {
            "electricity": f"a heat pump with a COP of {e.heating_cop:g}",
            "district_heating": "buying heat",
        }.get(e.heating_fuel, f"burning {e.heating_fuel.replace('_', ' ')}")
        yield f"Heating is met by {plant}. economics.heating_fuel chooses another plant."
    bought = use(scenario, Year(summary)).fuels
    for fuel in sorted(bought.keys() - e.fuel_per_kwh.keys() - {"district_heating"}):
        if bought[fuel]:
            price = "as electricity at cooling_cop" if "cooling" in fuel else "at heat_per_kwh"
            yield Caveat(f"economics.fuel_per_kwh.{fuel} is not set, so that is priced {price}.")
