"""What was modelled, in a few lines: the building, its roof, the array, the weather, the prices."""

from pathlib import PurePath

from cosim.report import words
from cosim.report.advice import Story
from cosim.report.cases import ReportCase
from cosim.report.content import Facts
from cosim.report.phrases import MONTHS, about, capital, compass, counted, listed, priced, rounded
from cosim.scenario import Scenario
from cosim.simulation.numeric_row import known
from cosim.study.recommendation import is_uncooled


def modelled(story: Story) -> Facts:
    case = story.subject
    lines = {
        "Building": _building(case),
        "Roof": _roof(case),
        "Array": _array(case),
        "Weather": _weather(case),
        "Prices": _prices(case.scenario) if case.summary.is_full_year else "",
    }
    return Facts([(label, f"{capital(text)}.") for label, text in lines.items() if text])


def _building(case: ReportCase) -> str:
    building = case.scenario.building
    if building.idf:
        cooled = ", with no cooling" * is_uncooled(case)
        return f"the EnergyPlus model {PurePath(building.idf).name}{cooled}"
    if not building.is_office:
        key = "fmu.path" if building.engine == "fmu" else "trnsys.path"
        path = case.scenario.fmu.path if building.engine == "fmu" else case.scenario.trnsys.path
        return f"the {words.setting(key, path)}"
    fuel = case.scenario.economics.heating_fuel
    heat = "a heat pump" if fuel == "electricity" else words.value("economics.heating_fuel", fuel)
    held = f"kept at {building.heating_setpoint_c:g} to {building.cooling_setpoint_c:g} °C"
    plant = f"{held} and heated by {heat}" if building.conditioned else "with no heating or cooling"
    size = f"{building.length_m:g} by {building.width_m:g} m"
    return f"one storey of {size}, in use on weekdays, {plant}"


def _roof(case: ReportCase) -> str:
    building, roof, scene = case.scenario.building, case.scenario.roof, case.scenario.scene
    parts = [about(case.summary.roof_area_m2, "m²")]
    if building.is_office:
        parts[0] += f" of {building.roof_type.replace('-', ' ')}"
        thick_cm = 100 * building.roof_insulation_m
        parts.append(f"{rounded(thick_cm)} cm of insulation" if thick_cm else "uninsulated")
    parts.append(
        "uncoated" if roof.is_bare else f"coated with {words.value('roof.coating', roof.coating)}"
    )
    if case.reflectance is not None:
        aged_reflectance = case.comparison.aged_reflectance
        aged = f" ({100 * aged_reflectance:.0f} % once soiled)" if known(aged_reflectance) else ""
        parts.append(f"reflecting {100 * case.reflectance:.0f} % of the sun{aged}")
    shade = [f"a parapet of {building.parapet_m:g} m"] * bool(building.parapet_m)
    shade += [counted(len(scene.boxes), "obstacle")] * bool(scene.boxes)
    shade += ["the horizon"] * bool(scene.horizon)
    return ", ".join(parts) + f"; shaded by {listed(shade)}" * bool(shade)


def _array(case: ReportCase) -> str:
    array = case.scenario.array
    if not case.summary.array_area_m2:
        return "no PV array"
    count = case.summary.module_count if known(case.summary.module_count) else int(array.count)
    kind = "bifacial module" if case.summary.poa_back_effective_kwh_m2 > 0 else "module"
    what = f"{counted(count, kind)} ({words.value('array.module', array.module)})"
    what += f", {rounded(case.summary.rating_kw)} kWp"
    if not case.summary.rating_kw:
        make = words.value("pvt.collector", case.scenario.pvt.collector)
        what = f"{counted(count, 'collector')} ({make})"
    how = {
        "rack": f"on racks at {array.tilt:g}°, facing {compass(array.azimuth)}",
        "east-west": f"on racks back to back at {array.tilt:g}°",
        "close": "close to the roof and parallel to it",
    }[array.mounting]
    cooled = f", with {words.value('array.cooling', array.cooling)}" * (array.cooling != "none")
    return f"{what}, {how}{cooled if case.summary.rating_kw else ''}"


def _weather(case: ReportCase) -> str:
    scenario, details = case.scenario, case.details
    source = "synthetic" if case.has_synthetic_weather else words.value("weather", scenario.weather)
    site = f"{details.site} ({source})" if details and details.site else source
    period = "a year" if case.summary.is_full_year else counted(case.summary.days, "day")
    if not case.summary.is_full_year and (start := scenario.simulation.start):
        period += f" from {int(start[3:])} {MONTHS[int(start[:2]) - 1]}"
    return (
        f"{period} at {site}, with {about(case.summary.ghi_kwh_m2, 'kWh/m²')} of sun and a mean of "
        f"{case.summary.temp_air_mean_c:.1f} °C"
    )


def _prices(scenario: Scenario) -> str:
    e, tariff = scenario.economics, scenario.tariff
    buy = f"{priced(rounded(e.electricity_per_kwh), e.currency)} a kWh"
    if scenario.price_file.path or tariff.periods:
        buy = "hourly prices" if scenario.price_file.path else "time-of-use prices"
    sell = "the same" if e.export_per_kwh is None else priced(rounded(e.export_per_kwh), e.currency)
    if scenario.export_price_file.path:
        sell = "hourly prices"
    elif any(period.export_per_kwh is not None for period in tariff.periods):
        sell = "time-of-use prices"
    netted = f" after {words.value('tariff.metering', tariff.metering)}"
    return (
        f"electricity is bought at {buy} and sold at {sell}"
        f"{netted * (tariff.metering != 'net-billing')}; {counted(e.years, 'year')}, discounted at "
        f"{e.discount_rate_pct:g} % with {e.inflation_pct:g} % inflation"
    )
