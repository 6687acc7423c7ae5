"""Transition rules for run periods, the envelope, reports and EMS, beyond simple renaming."""

import re
from collections import Counter

from cosim.building.idf.convert.idd_classes import find_idd_class
from cosim.building.idf.convert.transition_model import TransitionModel, TransitionObject, matches
from cosim.diagnostics.codes.conversion import ConversionCode


def convert_run_periods(model: TransitionModel) -> None:
    """9.0 gives a RunPeriod a begin year and an end year, and no longer repeats it."""
    for period in model.find("RunPeriod(:CustomRange)?"):
        period.class_name = "RunPeriod"
        if matches("UseWeatherFile", period["day_of_week_for_start_day"]):
            period["day_of_week_for_start_day"] = ""
        if year := period.pop("start_year"):
            if period["day_of_week_for_start_day"]:
                # In 8.9 the day of the week took precedence, but a year would now override it.
                model.add_note(ConversionCode.RUN_PERIOD_START_YEAR_DROPPED)
            else:
                period["begin_year"] = year
        if not (period["day_of_week_for_start_day"] or period["begin_year"]):
            model.add_note(ConversionCode.RUN_PERIOD_STARTS_ON_SUNDAY)
        period.pop("increment_day_of_week_on_repeat")
        repeats = period.pop("number_of_times_runperiod_to_be_repeated")
        if period.parse_number(repeats, default=1) > 1:
            model.add_note(ConversionCode.RUN_PERIOD_NOT_REPEATED)


def name_run_periods(model: TransitionModel) -> None:
    """9.2 requires each RunPeriod to have a name."""
    for number, period in enumerate(model.find("RunPeriod"), 1):
        period["name"] = period.name or f"Unnamed run period {number}"


def convert_shading_controls(model: TransitionModel) -> None:
    """9.0 replaces WindowProperty:ShadingControl with one WindowShadingControl for each zone.

    A window used to name its control. Now the control lists its windows.
    """
    controls = model.find_by_name("WindowProperty:ShadingControl")
    windows_by_control = _pop_controlled_windows(model, controls)
    daylighting_by_zone = {
        daylighting["zone_name"].lower(): daylighting.name
        for daylighting in model.find("Daylighting:Controls")
    }
    sequence_numbers: Counter[str] = Counter()
    for control_name, control in controls.items():
        model.objects.remove(control)
        if not windows_by_control[control_name]:
            model.add_note(ConversionCode.UNUSED_SHADING_CONTROL_DROPPED, control.name)
            continue
        # The trailing underscore is a typing error in the schemas of 9.0 and 9.1.
        control["construction_with_shading_name_"] = control.pop("construction_with_shading_name")
        is_grouped = matches("SwitchableGlazing", control["shading_type"]) and matches(
            "MeetDaylightIlluminanceSetpoint", control["shading_control_type"]
        )
        for zone, windows in windows_by_control[control_name].items():
            sequence_numbers[zone] += 1
            values = control.values | {
                "name": f"{control.name}-{zone}",
                "zone_name": zone,
                "shading_control_sequence_number": str(sequence_numbers[zone]),
                "daylighting_control_object_name": daylighting_by_zone.get(zone.lower(), ""),
                "multiple_surface_control_type": "Group" if is_grouped else "Sequential",
            }
            model.objects.append(
                TransitionObject("WindowShadingControl", values, windows, ("window",))
            )


def _pop_controlled_windows(
    model: TransitionModel, controls: dict[str, TransitionObject]
) -> dict[str, dict[str, list[str]]]:
    """Remove each window's shading control field. Returns the windows by control, then by zone."""
    surfaces = model.find_by_name(
        "BuildingSurface:Detailed|(Wall|RoofCeiling|Ceiling|Floor):.*|Roof"
    )
    windows_by_control: dict[str, dict[str, list[str]]] = {name: {} for name in controls}
    zone_spellings: dict[str, str] = {}
    for window in model.find("FenestrationSurface:Detailed|Window|GlazedDoor"):
        control_name = window.pop("shading_control_name").lower()
        if not control_name:
            continue
        base_surface = surfaces.get(window["building_surface_name"].lower())
        if base_surface is None or control_name not in controls:
            raise model.conversion_error(window, "its surface or its shading control is missing")
        zone = base_surface["zone_name"]
        zone = zone_spellings.setdefault(zone.lower(), zone)
        windows_by_control[control_name].setdefault(zone, []).append(window.name)
    return windows_by_control


def split_internal_source_constructions(model: TransitionModel) -> None:
    """9.5 splits Construction:InternalSource into a Construction and a property of it."""
    for source in model.find("Construction:InternalSource"):
        construction = {"name": source.name} | source.pop_matching(r"outside_layer|layer_\d+")
        model.objects.append(TransitionObject("Construction", construction))
        source.class_name = "ConstructionProperty:InternalHeatSource"
        source["construction_name"], source["name"] = source.name, f"{source.name} Heat Source"
        layer_number = source.pop("source_present_after_layer_number")
        source["thermal_source_present_after_layer_number"] = layer_number


def remove_air_boundary_methods(model: TransitionModel) -> None:
    """9.5 removes an air boundary's two method fields, and always uses GroupedZones."""
    for boundary in model.find("Construction:AirBoundary"):
        methods = boundary.pop_matching("solar_and_daylighting_method|radiant_exchange_method")
        if not all(matches("(GroupedZones)?", method) for method in methods.values()):
            model.add_note(ConversionCode.AIR_BOUNDARY_GROUPS_ZONES, boundary.name)


def drop_unknown_summary_reports(model: TransitionModel) -> None:
    """From 9.3 an unknown summary report is an error. Before, it only gave a warning."""
    idd_class = find_idd_class(model.target_version, "Output:Table:SummaryReports")
    for reports in model.find("Output:Table:SummaryReports"):
        for name in list(reports.extensible_values):
            if idd_class and not idd_class.allows("report_name", name):
                reports.extensible_values.remove(name)
                model.add_note(ConversionCode.UNKNOWN_SUMMARY_REPORT_DROPPED, name)


def merge_output_diagnostics(model: TransitionModel) -> None:
    """9.4 allows only one Output:Diagnostics object, which lists all the keys."""
    diagnostics = model.find("Output:Diagnostics")
    for extra in diagnostics[1:]:
        diagnostics[0].extensible_values += extra.extensible_values
        model.objects.remove(extra)


def convert_specific_heat_calls(model: TransitionModel) -> None:
    """9.3 replaces the EMS function @CpAirFnWTdb with @CpAirFnW, which takes no temperature."""
    call = re.compile(r"@CpAirFnWTdb\s+(\S+)\s+[^\s)]+", re.IGNORECASE)
    for program in model.find("EnergyManagementSystem:(Program|Subroutine)"):
        program.edit_values("program_line.*", lambda line: call.sub(r"@CpAirFnW \1", line))
