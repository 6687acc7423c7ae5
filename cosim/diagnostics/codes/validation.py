"""Notes and warnings on scoring a model on measurements."""

from cosim.diagnostics.message import Code, note


class ValidationCode(Code):
    """Validation on measurements."""

    WIND_NEVER_CALM = note(
        "wind_never_calm",
        "In {days:.0f} days of measurements, the wind speed is hardly ever below "
        "{wind_speed:.1f} m/s. If the anemometer has an offset, every model that uses the wind "
        "predicts too low a temperature.",
    )
    GAP_ONLY_IN_PHYSICAL_MODEL = note(
        "gap_only_in_physical_model",
        "Only the physical model takes account of the air gap under close-mounted modules.",
        key="array.gap_m",
    )
