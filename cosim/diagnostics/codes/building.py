"""Notes and warnings on a user's EnergyPlus model and its coupling."""

from cosim.diagnostics.message import Code, clause, note, warning


class BuildingCode(Code):
    """Your own building."""

    # Roofs
    ARRAY_ROOF_SELECTED = note(
        "array_roof_selected",
        "The array's roof is {roofs:some}: {area_m2:.0f} m² at a {roofs:plural(tilt|mean tilt)} "
        "of {tilt:.0f}°{is_sloped:if(, facing {azimuth:.0f}°)}. "
        "Thermal comfort is evaluated in the zone {zone}.",
    )
    ROOF_BOUNDARY_NOT_SUPPORTED = warning(
        "roof_boundary_not_supported",
        "The roof {roofs:some} gets no array and no coating, because its outside boundary "
        "condition is {boundary}.",
    )
    VEGETATED_ROOF_EXCLUDED = warning(
        "vegetated_roof_excluded",
        "The roof {roofs:some} gets no array and no coating, because it is a vegetated roof.",
    )
    MOVABLE_INSULATION_ROOF_EXCLUDED = warning(
        "movable_insulation_roof_excluded",
        "The roof {roofs:some} gets no array and no coating, because it has exterior movable "
        "insulation.",
    )
    ROOF_SURFACES_OVERLAP = warning(
        "roof_surfaces_overlap",
        "The roofs {roofs:some} overlap at the same height, so the model's geometry may be only "
        "schematic. The module layout and its shading are then schematic too.",
    )
    SIMPLE_COMBINED_CONVECTION = warning(
        "simple_combined_convection",
        "The model's outside convection algorithm is SimpleCombined, so the roof does not radiate "
        "to the night sky, and its emittance has no effect.",
        hint="The DOE-2 algorithm is more realistic.",
    )
    ROOF_MOISTURE_APPROXIMATE = note(
        "roof_moisture_approximate",
        "The array's heat flux and shading are applied to the roof {roofs:some} as a change of "
        "outdoor air temperature, so the moisture transfer at its outside face is approximate.",
    )
    COATING_RESISTANCE_OMITTED = note(
        "coating_resistance_omitted",
        "On the roof {roofs:some}, the coating changes only the reflectance and emittance of the "
        "outside layer, and its thermal resistance is omitted. No layer can be added to a "
        "construction that has ten layers, uses the combined heat and moisture algorithm, or uses "
        "finite differences while the HVAC is sized for the existing roof.",
        key="roof.coating",
    )

    # Shading surfaces
    SHADING_TRANSMITTANCE_IGNORED = warning(
        "shading_transmittance_ignored",
        "The shading surface {surfaces:some} has a transmittance schedule. For the irradiance on "
        "the array, it is treated as opaque all year.",
    )
    SHADING_FLUSH_WITH_ROOF = warning(
        "shading_flush_with_roof",
        "The shading surface {surfaces:some} lies less than {height_cm:.0f} cm above the roof "
        "{roofs:some}. EnergyPlus gives the roof no sun under it, so modules or a coating save no "
        "cooling there.",
        hint="If it is meant as part of the roof, lower it to just under the roof's plane.",
    )

    # Existing PV and solar collectors
    MODEL_HAS_SOLAR_PANELS = warning(
        "model_has_solar_panels",
        "The model already has PV or solar collectors: {devices:some}. They stay as they are. The "
        "array is added to them and does not shade them, and the PV results are those of the new "
        "array alone.",
    )
    EXISTING_PANELS_CAST_NO_SHADE = warning(
        "existing_panels_cast_no_shade",
        "EnergyPlus does not shade the roof {roofs:some} under the existing panels, so the saving "
        "from a coating includes the area that they cover.",
    )
    EXISTING_PANELS_POSITION_ASSUMED = warning(
        "existing_panels_position_assumed",
        "The model does not say where the existing panels lie on the roof {roofs:some}. They "
        "cover {panel_area_m2:,.1f} of {roof_area_m2:,.1f} m², so the array keeps off a strip of "
        "that area along one edge{roofs:plural(|, divided among those roofs)}.",
        hint="To give their position, put them on a shading surface.",
    )
    EXISTING_PV_POSITION_UNKNOWN = warning(
        "existing_pv_position_unknown",
        "The model gives no position for the existing PV {devices:some}, about {area_m2:,.0f} m² "
        "of modules. If it is on the roof, the new array may overlap it.",
        hint="Put it on a shading surface of its size, or keep the array off it with array.roofs "
        "or array.count.",
    )

    # HVAC and meters
    NO_HVAC_EQUIPMENT_FOR_LOAD = warning(
        "no_hvac_equipment_for_load",
        "The model has no {is_heating:if(heating|cooling)} equipment, so its "
        "{is_heating:if(heating|cooling)} load is 0.",
    )
    HVAC_ENERGY_INCLUDES_HOT_WATER = note(
        "hvac_energy_includes_hot_water",
        "The HVAC energy includes some service water heating, which is not metered separately for "
        "{equipment:some}. This has little effect on the differences between cases.",
    )
    DESIGN_DAYS_FOR_OTHER_LOCATION = warning(
        "design_days_for_other_location",
        "The model's design days are for a different location than the weather. They are still "
        "used to size its HVAC.",
    )
    HVAC_RESIZED = warning(
        "hvac_resized",
        "The HVAC of each option was sized separately. Compared with the baseline: {changes}. The "
        "savings include the effect of this, so they apply to new equipment, whose cost is not "
        "counted.",
        key="building.resize_hvac",
    )
    COOLING_CAPACITY_CHANGE = clause(
        "cooling_capacity_change",
        "cooling capacity {min_pct:+z.1f}{is_range:if( to {max_pct:+z.1f})} %",
    )
    HEATING_CAPACITY_CHANGE = clause(
        "heating_capacity_change",
        "heating capacity {min_pct:+z.1f}{is_range:if( to {max_pct:+z.1f})} %",
    )
    FAN_FLOW_CHANGE = clause(
        "fan_flow_change", "fan flow {min_pct:+z.1f}{is_range:if( to {max_pct:+z.1f})} %"
    )

    # Weather, run period and time step
    GROUND_TEMPERATURES_DERIVED = note(
        "ground_temperatures_derived",
        "The model takes its ground temperatures from the weather file, which has none. They are "
        "derived from the air temperature: {temp_min:.1f} to {temp_max:.1f} °C at a depth of "
        "{depth_m:g} m.",
    )
    GROUND_TEMPERATURES_FROM_PARTIAL_YEAR = warning(
        "ground_temperatures_from_partial_year",
        "The model takes its ground temperatures from the weather file, which has none. They are "
        "derived from the air temperature: {temp_min:.1f} to {temp_max:.1f} °C at a depth of "
        "{depth_m:g} m. The weather covers too little of the year for this to be reliable.",
        hint="Give measured values in Site:GroundTemperature:FCfactorMethod.",
    )
    SITE_PRECIPITATION_REMOVED = note(
        "site_precipitation_removed",
        "The model's Site:Precipitation is removed. Rain comes from the weather file.",
    )
    SKY_TEMPERATURES_REMOVED = note(
        "sky_temperatures_removed",
        "The scenario's period replaces the model's first run period, so the sky temperatures for "
        "{run_periods:some} are removed.",
    )
    TIMESTEP_SET_BY_SHADING_FILE = note(
        "timestep_set_by_shading_file",
        "The time step is {step_minutes} minutes, not {requested_minutes}, to match the model's "
        "Schedule:File:Shading.",
        key="simulation.step_minutes",
    )
    TIMESTEP_SET_BY_ALGORITHM = note(
        "timestep_set_by_algorithm",
        "The time step is {step_minutes} minutes, not {requested_minutes}, as the model's heat "
        "balance algorithm requires.",
        key="simulation.step_minutes",
    )
    EMS_TRENDS_DEPEND_ON_TIMESTEP = warning(
        "ems_trends_depend_on_timestep",
        "The EMS trend variables {names:some} count time steps, so they keep their meaning only "
        "at the model's own step of {step_minutes} minutes.",
        hint="Set simulation.step_minutes = {step_minutes}.",
        key="simulation.step_minutes",
    )
    PRECISION_TRADEOFFS_DISABLED = note(
        "precision_tradeoffs_disabled",
        "The override mode and the representative surfaces of PerformancePrecisionTradeoffs are "
        "switched off, because the coupling needs the scenario's time step and a separate heat "
        "balance for each roof surface.",
    )

    # Other changes to the model
    EXTERNAL_INTERFACE_REMOVED = note(
        "external_interface_removed", "The model's ExternalInterface objects are removed."
    )
    EXTERNAL_INPUTS_HELD_CONSTANT = warning(
        "external_inputs_held_constant",
        "The model's ExternalInterface objects are removed, and these inputs are held at their "
        "initial values: {assignments:some}.",
    )
    NEGATIVE_GAINS_SET_BY_EMS = note(
        "negative_gains_set_by_ems",
        "The OtherEquipment {equipment:some} has a schedule with negative values, which this "
        "version of EnergyPlus rejects. An EMS program now supplies the same values.",
    )
    FMU_GEOMETRY_REPLACES_DIMENSIONS = warning(
        "fmu_geometry_replaces_dimensions",
        "The FMU contains its model's geometry, which replaces {keys:and}.",
        client="The building model has its own geometry, which replaces these inputs: {keys!l}.",
    )
