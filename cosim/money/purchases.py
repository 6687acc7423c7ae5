"""A case's bill of materials, from what it physically has."""

from collections.abc import Hashable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property

from cosim.catalog.ranges import span
from cosim.money.coats import is_coated
from cosim.scenario import Scenario
from cosim.scenario.options import Option
from cosim.scenario.pvt import TANK_L_M2
from cosim.scenario.roles import OF_MONEY
from cosim.simulation.numeric_row import zero_if_unknown
from cosim.simulation.summary import CaseSummary

Rates = tuple[tuple[float, float], ...]  # prices, which may be ranges, and how many units of each
USUAL_DC_AC_RATIO = 1.1  # of the array that `pv_per_kwp` is for
QUOTED = "quoted_work"
# Each item, with the measure that it is a part of and the unit of its quantity.
ITEMS = {
    "coating": ("coating", "m²"),
    "roof_insulation": ("insulation", "m²"),
    "wall_insulation": ("insulation", "m²"),
    "modules": ("array", "kWp"),
    "inverter": ("array", "kW"),
    "optimisers": ("array", "pieces"),
    "pcm": ("cooling", "kg"),
    "container": ("cooling", "m²"),
    "fins": ("cooling", "kg"),
    "spray": ("cooling", "m²"),
    "rain_tank": ("cooling", "m³"),
    "collectors": ("cooling", "m²"),
    "hot_water_tank": ("cooling", "L"),
    QUOTED: ("quote", "lot"),
}
_MAKES = {
    "coating": "coating",
    "modules": "datasheet",
    "pcm": "material",
    "collectors": "collector",
}


@dataclass(frozen=True)
class Purchase:
    """Quantity, price and carbon are negative for what an option has less of."""

    item: str
    quantity: float
    priced_at: Rates
    kg_co2: float
    life_years: float
    make: Hashable = None
    """What sets it apart from another of its item, which it would replace."""

    @cached_property
    def price(self) -> float:
        return _sum(self.priced_at)

    @property
    def measure(self) -> str:
        return ITEMS[self.item][0]

    def times(self, factor: float) -> "Purchase":
        amounts = factor * self.quantity, _times(self.priced_at, factor), factor * self.kg_co2
        return Purchase(self.item, *amounts, self.life_years, self.make)


def purchases(scenario: Scenario, summary: CaseSummary, baseline: Scenario) -> list[Purchase]:
    """All that the case has, but for the building and the roof as they stand in the baseline."""
    found = [*_insulation(scenario, baseline), *_array(scenario, summary)]
    if is_coated(scenario, baseline):
        e, coating = scenario.economics, scenario.coating
        each = _own(coating.price_per_m2, e.coating_per_m2), e.coating_kg_co2_m2
        life = coating.life_years or e.coating_life_years
        found.insert(0, _some("coating", summary.roof_area_m2, *each, life))
    if summary.array_area_m2 and scenario.array.cooling in HARDWARE:
        found += HARDWARE[scenario.array.cooling](scenario, summary)
    return [replace(p, make=_make(p.item, scenario)) for p in found if p.quantity]


def keeping_prices(own: Iterable[Purchase], theirs: Iterable[Purchase]) -> list[Purchase]:
    """An option's things, with the baseline's price and life for those that they share."""
    known, kept = {(p.item, p.make): p for p in theirs}, []
    for purchase in own:
        if before := known.get((purchase.item, purchase.make)):
            shared = min(purchase.quantity, before.quantity)
            kept += [
                before.times(shared / before.quantity),
                purchase.times(1 - shared / purchase.quantity),
            ]
        else:
            kept.append(purchase)
    return merged(kept)


def merged(bought: Iterable[Purchase]) -> list[Purchase]:
    """One line for each item, life and make, without those that cancel."""
    sums: dict[Hashable, Purchase] = {}
    for p in bought:
        if q := sums.get(key := (p.item, span(p.life_years) or p.life_years, p.make)):
            amounts = q.quantity + p.quantity, q.priced_at + p.priced_at, q.kg_co2 + p.kg_co2
            sums[key] = Purchase(p.item, *amounts, p.life_years, p.make)
        else:
            sums[key] = p
    return [p for p in sums.values() if max(map(abs, (p.quantity, p.price, p.kg_co2))) > 1e-7]


def beyond(own: Iterable[Purchase], theirs: Iterable[Purchase]) -> list[Purchase]:
    """What one bill of materials has more than another."""
    return merged([*own, *(purchase.times(-1) for purchase in theirs)])


def as_quoted(
    added: list[Purchase], option: Option, other_work: bool, usual_life_years: float
) -> list[Purchase]:
    """What an option adds, priced so that it costs its quote.

    The quote is spread over the parts by their list prices, so that each is renewed in its own
    time. If there is `other_work`, which has no list price, the parts keep theirs if they can.
    What the option does without is credited at its list price.
    """
    assert option.price is not None
    parts, dropped = [p for p in added if p.quantity > 0], [p for p in added if p.quantity <= 0]
    listed = sum(p.price for p in parts)
    if listed > 0 and not (other_work and option.price > listed):
        parts = [
            replace(
                p,
                priced_at=((option.price, p.price / listed),),
                life_years=option.life_years or p.life_years,
            )
            for p in parts
        ]
        return [*parts, *dropped]
    rest = ((option.price, 1.0), *(rate for p in parts for rate in _times(p.priced_at, -1)))
    return [*added, Purchase(QUOTED, 1, rest, 0, option.life_years or usual_life_years)]


def _make(item: str, scenario: Scenario) -> Hashable:
    if item not in _MAKES:
        return None
    entry = getattr(scenario, _MAKES[item])
    return tuple(value for name, value in entry if name not in OF_MONEY)


def _some(
    item: str, quantity: float, price: float | Rates, kg_co2: float, life_years: float
) -> Purchase:
    """A purchase of some quantity, from the price and the carbon of one unit."""
    rates = price if isinstance(price, tuple) else ((price, 1.0),)
    return Purchase(item, 1, rates, kg_co2, life_years).times(quantity)


def _times(rates: Rates, factor: float) -> Rates:
    return tuple((each, factor * units) for each, units in rates)


def _sum(rates: Rates) -> float:
    return float(sum(each * units for each, units in rates))


def _own(price: float | None, usual: float) -> float:
    return usual if price is None else price


def _split(
    price: float, share: float, part_price: float | None, size: float
) -> tuple[Rates, Rates]:
    """The price of a system without a part, and of one unit of that part.

    `price` includes `size` units of the part, as a `share` of it, unless the part has its own.
    """
    if part_price is None:
        return ((price, 1 - share),), ((price, share / size),)
    return ((price, 1),), ((part_price, 1),)


def _insulation(scenario: Scenario, baseline: Scenario) -> Iterator[Purchase]:
    e, own, before = scenario.economics, scenario.building, baseline.building
    if not (own.is_office and before.is_office):
        return
    roof_m2, perimeter_m = own.length_m * own.width_m, 2 * (own.length_m + own.width_m)
    wall_m2 = perimeter_m * own.height_m * (1 - own.window_fraction)
    for item, area_m2 in (("roof_insulation", roof_m2), ("wall_insulation", wall_m2)):
        if (added_m := getattr(own, f"{item}_m") - getattr(before, f"{item}_m")) > 0:
            price = (e.insulation_per_m2, 1.0), (e.insulation_per_m3, added_m)
            kg_co2 = added_m * e.insulation_kg_co2_m3
            yield _some(item, area_m2, price, kg_co2, e.insulation_life_years)


def _array(scenario: Scenario, summary: CaseSummary) -> Iterator[Purchase]:
    e, module, rating_kw = scenario.economics, scenario.datasheet, summary.rating_kw
    share, usual_kw = e.inverter_share_pct / 100, 1 / USUAL_DC_AC_RATIO
    prices = _split(_own(module.price_per_kwp, e.pv_per_kwp), share, e.inverter_per_kw, usual_kw)
    kg_co2 = _split(e.pv_kg_co2_kwp, share, None, usual_kw)
    inverter_kw = summary.get("inverter_kw", rating_kw / scenario.array.dc_ac_ratio)
    yield _some(
        "modules", rating_kw, prices[0], _sum(kg_co2[0]), module.life_years or e.pv_life_years
    )
    yield _some("inverter", inverter_kw, prices[1], _sum(kg_co2[1]), e.inverter_life_years)
    if scenario.array.wiring == "optimisers" and rating_kw:
        yield _some("optimisers", summary.module_count, e.optimiser_per_module, 0, e.pv_life_years)


def _pcm(scenario: Scenario, summary: CaseSummary) -> Iterator[Purchase]:
    e, material, box = scenario.economics, scenario.material, scenario.container
    each = _own(material.price_per_kg, e.pcm_per_kg), e.pcm_kg_co2_kg
    yield _some("pcm", summary.pcm_kg, *each, material.life_years or e.pcm_life_years)
    life = box.life_years or e.equipment_life_years
    each = _own(box.price_per_m2, e.container_per_m2), e.container_kg_co2_m2
    yield _some("container", summary.array_area_m2, *each, life)
    yield _some("fins", zero_if_unknown(summary.fins_kg), e.fins_per_kg, e.fins_kg_co2_kg, life)


def _spray(scenario: Scenario, summary: CaseSummary) -> Iterator[Purchase]:
    e, spray, life = scenario.economics, scenario.spray, scenario.economics.equipment_life_years
    yield _some("spray", summary.array_area_m2, e.spray_per_m2, e.spray_kg_co2_m2, life)
    if spray.supply != "mains":
        yield _some("rain_tank", spray.tank_m3, e.rain_tank_per_m3, e.rain_tank_kg_co2_m3, life)


def _pvt(scenario: Scenario, summary: CaseSummary) -> Iterator[Purchase]:
    e, collector, area_m2 = scenario.economics, scenario.collector, summary.array_area_m2
    share, life = e.pvt_tank_share_pct / 100, e.equipment_life_years
    prices = _split(_own(collector.price_per_m2, e.pvt_per_m2), share, e.pvt_tank_per_l, TANK_L_M2)
    kg_co2 = _split(e.pvt_kg_co2_m2, share, None, TANK_L_M2)
    yield _some("collectors", area_m2, prices[0], _sum(kg_co2[0]), collector.life_years or life)
    tank_l = scenario.pvt.tank_l or TANK_L_M2 * area_m2
    yield _some("hot_water_tank", tank_l, prices[1], _sum(kg_co2[1]), life)


HARDWARE = {"pcm": _pcm, "spray": _spray, "pvt": _pvt}
