"""Rules for run periods, the envelope and reports, where a change is more than a new name."""

import re
from collections import Counter

from cosim.building.idf.convert.layout import layout
from cosim.building.idf.convert.model import Item, Model, matches
from cosim.notes import Caveat


def run_periods(model: Model) -> None:
    """9.0 dates a run period by years, and no longer repeats it."""
    for period in model.of("RunPeriod(:CustomRange)?"):
        period.kind = "RunPeriod"
        if matches("UseWeatherFile", period["day_of_week_for_start_day"]):
            period["day_of_week_for_start_day"] = ""
        if year := period.pop("start_year"):
            if period["day_of_week_for_start_day"]:
                # The weekday decided in 8.9, but a year would now overrule it.
                model.note("The run period keeps its first weekday, but not its start year.")
            else:
                period["begin_year"] = year
        if not (period["day_of_week_for_start_day"] or period["begin_year"]):
            model.note(
                "The run period took its first weekday from the weather file, which EnergyPlus no "
                "longer does. It now starts on a Sunday."
            )
        period.pop("increment_day_of_week_on_repeat")
        if period.number(period.pop("number_of_times_runperiod_to_be_repeated"), 1) > 1:
            model.note("The run period was to be repeated, and now runs once.")


def name_run_periods(model: Model) -> None:
    """9.2 needs a name for each."""
    for count, period in enumerate(model.of("RunPeriod"), 1):
        period["name"] = period.name or f"Unnamed run period {count}"


def shading_controls(model: Model) -> None:
    """Windows named their control. From 9.0, a control lists its windows, all in one zone."""
    surfaces = model.named("BuildingSurface:Detailed|(Wall|RoofCeiling|Ceiling|Floor):.*|Roof")
    controls = model.named("WindowProperty:ShadingControl")
    daylighting = {i["zone_name"].lower(): i.name for i in model.of("Daylighting:Controls")}
    windows: dict[str, dict[str, list[str]]] = {name: {} for name in controls}
    zones: dict[str, str] = {}
    for window in model.of("FenestrationSurface:Detailed|Window|GlazedDoor"):
        if name := window.pop("shading_control_name"):
            wall = surfaces.get(window["building_surface_name"].lower())
            if wall is None or name.lower() not in controls:
                raise model.refusal(window, "its surface or its shading control is missing")
            zone = zones.setdefault(wall["zone_name"].lower(), wall["zone_name"])
            windows[name.lower()].setdefault(zone, []).append(window.name)
    sequence: Counter[str] = Counter()
    for name, control in controls.items():
        if not windows[name]:
            model.drop(control, "no window has such a control")
            continue
        model.items.remove(control)
        # The trailing underscore is a slip in the schemas of 9.0 and 9.1.
        control["construction_with_shading_name_"] = control.pop("construction_with_shading_name")
        together = matches("SwitchableGlazing", control["shading_type"]) and matches(
            "MeetDaylightIlluminanceSetpoint", control["shading_control_type"]
        )
        for zone, names in windows[name].items():
            sequence[zone] += 1
            values = control.values | {
                "name": f"{control.name}-{zone}",
                "zone_name": zone,
                "shading_control_sequence_number": str(sequence[zone]),
                "daylighting_control_object_name": daylighting.get(zone.lower(), ""),
                "multiple_surface_control_type": "Group" if together else "Sequential",
            }
            model.items.append(Item("WindowShadingControl", values, names, ("window",)))


def internal_sources(model: Model) -> None:
    """9.5 makes a heat source a property of an ordinary construction."""
    for item in model.of("Construction:InternalSource"):
        layers = {"name": item.name} | item.take(r"outside_layer|layer_\d+")
        model.items.append(Item("Construction", layers))
        item.kind = "ConstructionProperty:InternalHeatSource"
        item["construction_name"], item["name"] = item.name, f"{item.name} Heat Source"
        layer = item.pop("source_present_after_layer_number")
        item["thermal_source_present_after_layer_number"] = layer


def air_boundaries(model: Model) -> None:
    """9.5 keeps only the method that groups the zones."""
    for item in model.of("Construction:AirBoundary"):
        methods = item.take("solar_and_daylighting_method|radiant_exchange_method")
        if not all(matches("(GroupedZones)?", method) for method in methods.values()):
            model.note(
                Caveat(
                    "Air boundary {} now joins its zones for light and radiation, the only method "
                    "left. That can change their loads."
                ),
                item,
            )


def summary_reports(model: Model) -> None:
    """Before 9.3, an unknown report drew only a warning."""
    new = layout(model.target, "Output:Table:SummaryReports")
    for item in model.of("Output:Table:SummaryReports"):
        for report in [name for name in item.tail if new and not new.allows("report_name", name)]:
            item.tail.remove(report)
            model.note("The unknown summary report {} was dropped.", f"'{report}'")


def diagnostics(model: Model) -> None:
    """9.4 takes one object with all the keys."""
    items = model.of("Output:Diagnostics")
    for item in items[1:]:
        items[0].tail += item.tail
        model.items.remove(item)


def specific_heat_calls(model: Model) -> None:
    """9.3's function for the specific heat of air no longer takes a temperature."""
    call = re.compile(r"@CpAirFnWTdb\s+(\S+)\s+[^\s)]+", re.IGNORECASE)
    for program in model.of("EnergyManagementSystem:(Program|Subroutine)"):
        program.edit("program_line.*", lambda line: call.sub(r"@CpAirFnW \1", line))
