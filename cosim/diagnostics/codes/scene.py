"""Notes and warnings on the layout of the modules and their shading."""

from cosim.diagnostics.message import Code, warning


class SceneCode(Code):
    """Layout and shading."""

    ROW_SPACING_REDUCED = warning(
        "row_spacing_reduced",
        "The rows were moved closer together to fit the roof, to a ground cover ratio of "
        "{ground_cover_ratio:.3f}.",
        key="array.ground_cover_ratio",
    )
    ROW_COUNT_IGNORED = warning(
        "row_count_ignored",
        "The modules don't fit in {rows} {rows:plural(row|rows)}, so the number of rows was chosen "
        "to suit the roof.",
        key="array.rows",
    )
    ARRAY_EXCEEDS_ROOF = warning(
        "array_exceeds_roof",
        "The roof has the area for {count} {count:plural(module|modules)}, but its shape leaves "
        "room for only {capacity}. The modules "
        "{overhang_m:if(overhang its edge by up to {overhang_m:.2f} m, where they don't shade it"
        "|reach to its edge)}{ignores_obstacles:if(, and are placed regardless of obstacles)}.",
        hint="cosim layout draws them.",
        key="array.count",
    )
    BEST_ROOF_OCCUPIED = warning(
        "best_roof_occupied",
        "The roof {roof} has the best orientation, but the model's existing PV or solar collectors "
        "leave no room on it. The modules are on another roof.",
        hint="cosim layout draws them.",
        key="array.roofs",
    )
    ROOF_TOO_STEEP_FOR_RACKS = warning(
        "roof_too_steep_for_racks",
        "{roof} is too steep for racks, so the modules are mounted parallel to it.",
        key="array.mounting",
    )
    ROWS_FOLLOW_ROOF_SLOPE = warning(
        "rows_follow_roof_slope",
        "The rows follow {roof}, which slopes by {slope:.0f}° along them. The modules there have a "
        "tilt of {tilt:.0f}° and an azimuth of {azimuth:.0f}°.",
        key="array.azimuth",
    )
    ARRAY_CENTRE_MOVED = warning(
        "array_centre_moved",
        "The array doesn't fit at the stated position. Its centre was moved to the nearest place "
        "that fits, {x_m:.1f} m east and {y_m:.1f} m north.",
        hint="Check array.x_m and array.y_m.",
        key="array.x_m",
    )
    BOX_INSIDE_BUILDING = warning(
        "box_inside_building",
        "{box} is partly inside the building, and ends below its roof.",
        hint="To raise it, give base_m.",
        key="scene.boxes",
    )
