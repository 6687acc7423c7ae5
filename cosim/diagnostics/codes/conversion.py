"""Notes and warnings on reading a building model and converting it to the engine's version."""

from cosim.diagnostics.message import Code, note, warning


class ConversionCode(Code):
    """Reading and converting a building model."""

    # File formats and preprocessors
    EPJSON_NAMES_CHANGED = note(
        "epjson_names_changed",
        "A name in an IDF can't have a comma, a semicolon or '!', so each became '_'. For example, "
        "{old_name!q} is now {new_name!q}.",
    )
    HASH_LINES_READ_AS_COMMENTS = note(
        "hash_lines_read_as_comments",
        "Lines such as {line!q} are not EPMacro commands, and are read as comments.",
    )
    GROUND_HEAT_TRANSFER_REMOVED = note(
        "ground_heat_transfer_removed",
        "The model's GroundHeatTransfer objects are left out, because "
        "{has_results:if(it already has their results|no surface uses them)}.",
    )
    OPENSTUDIO_MODEL_TRANSLATED = note(
        "openstudio_model_translated",
        "The model was translated by OpenStudio {version}. The measures of its workflow were not "
        "run.",
    )
    OPENSTUDIO_TRANSLATION_INCOMPLETE = warning(
        "openstudio_translation_incomplete",
        "OpenStudio left out the parts of the model that it could not translate: {errors}",
        client="OpenStudio left out parts of the building model that it could not translate.",
    )

    # How the model was brought to the engine's version
    CONVERTED_BY_RULES = note(
        "converted_by_rules",
        "The model was converted from EnergyPlus {source} to {target} by roof-cosim's own "
        "transition rules.",
    )
    CONVERTED_BY_TRANSITION_PROGRAMS = note(
        "converted_by_transition_programs",
        "The model was converted from EnergyPlus {source} to {target} by EnergyPlus's Transition "
        "programs.",
    )
    CONVERTED_BY_PROGRAMS_AND_RULES = note(
        "converted_by_programs_and_rules",
        "The model was converted from EnergyPlus {source} to {reached} by EnergyPlus's Transition "
        "programs, and from there to {target} by roof-cosim's own transition rules.",
    )
    TRANSITION_PROGRAM_FAILED = note(
        "transition_program_failed",
        "{program} was not used, because it failed: {reason}.",
    )
    TRANSITION_PROGRAM_EXIT_STATUS = note(
        "transition_program_exit_status",
        "{program} was not used, because it stopped with status {status}.",
    )
    TRANSITION_PROGRAM_TIMED_OUT = note(
        "transition_program_timed_out",
        "{program} was not used, because it took more than {timeout_s:g} s.",
    )
    TRANSITION_PROGRAM_WROTE_NO_MODEL = note(
        "transition_program_wrote_no_model",
        "{program} was not used, because it wrote no model for EnergyPlus {version}.",
    )
    TRANSITION_PROGRAM_WARNING = warning(
        "transition_program_warning",
        "EnergyPlus's Transition programs gave a warning: {message}.",
    )

    # What the conversion left out
    TRANSITION_DROPPED_OBJECTS = warning(
        "transition_dropped_objects",
        "EnergyPlus's Transition programs dropped {class_name} {names!q:and} from the model.",
    )
    UNUSED_SHADING_CONTROL_DROPPED = warning(
        "unused_shading_control_dropped",
        "The conversion dropped WindowProperty:ShadingControl {names!q:and}, which no window uses.",
    )
    PRESSURE_SENSOR_FAULT_DROPPED = warning(
        "pressure_sensor_fault_dropped",
        "The conversion dropped FaultModel:PressureSensorOffset:OutdoorAir {names!q:and}, because "
        "EnergyPlus no longer has this fault model.",
    )
    OBSOLETE_FIELD_DROPPED = warning(
        "obsolete_field_dropped",
        "The conversion dropped the {names:plural(field|fields)} {names!q:some} of {class_name}, "
        "which EnergyPlus no longer has. That can change the results.",
    )
    MINOR_OBSOLETE_FIELD_DROPPED = note(
        "minor_obsolete_field_dropped",
        "The conversion dropped the {names:plural(field|fields)} {names!q:some} of {class_name}, "
        "which EnergyPlus no longer has.",
    )
    UNKNOWN_SUMMARY_REPORT_DROPPED = note(
        "unknown_summary_report_dropped",
        "The conversion dropped the unknown summary {names:plural(report|reports)} {names!q:some}.",
    )
    PYTHON_PLUGIN_NOT_CONVERTED = note(
        "python_plugin_not_converted",
        "The Python code of plugin {names!q:some} was not converted, and may ask for output "
        "variables by names that have changed.",
    )

    # What the conversion changed
    OUTDATED_CHOICE_UPDATED = note(
        "outdated_choice_updated",
        "{class_name} has {old_value!q} for {field!q}, as in EnergyPlus versions before the "
        "model's own. It is read as {new_value!q}.",
    )
    RUN_PERIOD_START_YEAR_DROPPED = note(
        "run_period_start_year_dropped",
        "The converted RunPeriod keeps its first day of the week, but not its start year.",
    )
    RUN_PERIOD_STARTS_ON_SUNDAY = note(
        "run_period_starts_on_sunday",
        "The RunPeriod took its first day of the week from the weather file, which EnergyPlus no "
        "longer does. It now starts on a Sunday.",
    )
    RUN_PERIOD_NOT_REPEATED = note(
        "run_period_not_repeated",
        "The RunPeriod was set to repeat, which EnergyPlus no longer does. It now runs once.",
    )
    TABLE_INTERPOLATION_CHANGED = warning(
        "table_interpolation_changed",
        "Table {names!q:some} is now interpolated by cubic splines, not by a polynomial. Values "
        "between its points can differ.",
    )
    AIR_BOUNDARY_GROUPS_ZONES = warning(
        "air_boundary_groups_zones",
        "Air boundary {names!q:some} now groups its zones for solar, daylighting and radiant "
        "exchange, the only method that EnergyPlus still has. That can change their loads.",
    )
    AIRFLOW_LINKAGE_DUPLICATED = warning(
        "airflow_linkage_duplicated",
        "Airflow network linkage {names!q:some} was duplicated to reach its air terminal's new "
        "inlet node, as EnergyPlus's Transition program does. That can change the duct losses.",
    )
    HEAT_PUMP_CYCLING_LOSS_TABULATED = note(
        "heat_pump_cycling_loss_tabulated",
        "The cycling loss of heat pump coil {names!q:some} is now a part-load table, which "
        "EnergyPlus caps at 30 %. That can lower its electricity use at very small loads.",
    )
    TUBE_SPACING_ASSUMED = note(
        "tube_spacing_assumed",
        "EnergyPlus now requires a tube spacing for internal heat source {names!q:some}, so it was "
        "set to {spacing_m:g} m.",
    )
    CYCLING_FAN_CLASS_CHANGED = note(
        "cycling_fan_class_changed",
        "Fan {names!q:some} cycles with its packaged unit, so it is now a Fan:OnOff. That can add "
        "a little to its electricity use.",
    )
    KIVA_DEEP_GROUND_DEPTH_ASSUMED = note(
        "kiva_deep_ground_depth_assumed",
        "EnergyPlus now requires a deep-ground depth in Foundation:Kiva:Settings, so it was set "
        "to the usual {depth_m:g} m.",
    )
    UNCONNECTED_WATER_HEATER_REPLACED = note(
        "unconnected_water_heater_replaced",
        "Water heater {names!q:some} was listed on a branch but not connected to it. It remains a "
        "stand-alone heater, and an adiabatic pipe takes its place on the branch.",
    )
