"""A building's IDF with the objects from which EnergyPlusToFMU makes an FMU."""

from cosim.building import hold
from cosim.building.energyplus import EnergyPlusModel
from cosim.building.idf.editor import some
from cosim.building.own import OwnModel
from cosim.building.settings import SCHEDULE
from cosim.errors import InputError
from cosim.text.templating import render

_OFFICE_LOADS = (
    ("Office", "Zone Air System Sensible Heating Rate", "heating"),
    ("Office", "Zone Air System Sensible Cooling Rate", "cooling"),
)
_OWN_LOADS = (("Whole Building", "Facility Total HVAC Electricity Demand Rate", "p_hvac"),)


def idf_for_export(model: EnergyPlusModel) -> str:
    """The IDF, with the roof's heat flux as an input, and its state and loads as outputs."""
    settings = model.base.settings
    if settings.through_air:
        raise InputError(
            f"The roof {some(settings.through_air)} can't take the array's heat through a "
            "schedule, as --external-interface would need. Use cosim export fmu."
        )
    roof = max(settings.hosts, key=settings.hosts.__getitem__)
    outputs = [
        (roof, hold.TEMPERATURE, "temp_roof"),
        (roof, hold.CONVECTION, "roof_convection"),
        *(_OWN_LOADS if isinstance(model, OwnModel) else _OFFICE_LOADS),
    ]
    schedules = list(settings.schedules.values()) or [SCHEDULE]
    return model.idf() + render("external_interface.idf.j2", schedules=schedules, outputs=outputs)
