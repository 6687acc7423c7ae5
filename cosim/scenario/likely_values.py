"""What an implausible value was probably meant to be."""

from cosim.catalog.plausible import Plausible
from cosim.diagnostics import Note
from cosim.diagnostics.codes.scenario import ScenarioCode

_CODES = {
    "fraction": ScenarioCode.MEANT_AS_FRACTION,
    "thousands_mark": ScenarioCode.MEANT_AS_THOUSANDS,
    "eer": ScenarioCode.MEANT_AS_EER,
    "remainder": ScenarioCode.MEANT_AS_REMAINDER,
}


def likely_corrections(value: float, plausible: Plausible) -> tuple[Note, ...]:
    """A note for each usual mistake that would explain the value, with its `corrected` value."""
    notes = []
    for mistake, corrected in plausible.corrections(value):
        if mistake.kind == "unit":
            note = Note(
                ScenarioCode.MEANT_IN_OTHER_UNIT,
                value=value,
                unit=mistake.unit,
                corrected=corrected,
            )
        else:
            note = Note(_CODES[mistake.kind], value=value, corrected=corrected)
        notes.append(note)
    return tuple(notes)
