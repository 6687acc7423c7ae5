"""A summary of the model's validation. A test keeps the README and the manual in step with it."""

from typing import NamedTuple


class ValidationResult(NamedTuple):
    """One validation test."""

    quantity: str
    reference: str
    result: str
    cooling: str = ""
    """The `array.cooling` that a study must use for this to be shown; empty for all studies."""


VALIDATION_RESULTS = (
    ValidationResult(
        "Plane-of-array irradiation",
        "Radiance, in thirteen scenes",
        "Front within 1.3 %, rear within 3.7 %",
    ),
    ValidationResult(
        "Module temperature",
        "Measurements on nine sites",
        "Error 6 % below that of Fuentes' model, or 1 % with each site left out of the fit",
    ),
    ValidationResult("Annual energy", "A monitored plant, with 4.5 % DC losses", "1.8 % low"),
    ValidationResult("Bills, NPV and LCOE", "SAM, on seven tariffs", "Within 0.001 %"),
    ValidationResult(
        "Mean cooling by a PCM container", "A measured 5.5 K", "3.4 K: too low", "pcm"
    ),
    ValidationResult(
        "Heat from an unglazed PVT collector", "Four measured days", "7 % high", "pvt"
    ),
    ValidationResult(
        "Annual heat from collectors",
        "A T*SOL study",
        "PVT -16 to +1 %; flat plates 22 to 28 % high",
        "pvt",
    ),
)
