"""A building's IDF with the objects from which EnergyPlusToFMU makes an FMU."""

import re
import tempfile
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import NamedTuple

import numpy as np
from pydantic import TypeAdapter, ValidationError

from cosim.building import hold
from cosim.building.energyplus import EnergyPlusModel
from cosim.building.idf.editor import fold, some
from cosim.building.idf.objects import Objects, from_text, to_text
from cosim.building.interface import FLUX, SHADE, SUN
from cosim.building.messages import EPW, IDF
from cosim.building.own import OwnModel
from cosim.building.plain import run_plain
from cosim.building.settings import SCHEDULE
from cosim.errors import EngineError, InputError
from cosim.io.templating import render
from cosim.notes import caveats
from cosim.scene.geometry import Geometry
from cosim.scene.roof import RoofPlane

EXPORT = "ExternalInterface:FunctionalMockupUnitExport"
PREVIOUS = "_previous"
"""Ends the name of an output that holds the step before the one just taken."""

_MARK = "! roof-cosim export 1: "
_INCIDENT_SUN = "Surface Outside Face Incident Solar Radiation Rate per Area"
_ABSORBED_SUN = "Surface Outside Face Solar Radiation Heat Gain Rate per Area"
_OFFICE_LOADS = (
    ("Office", "Zone Air System Sensible Heating Rate", "heating"),
    ("Office", "Zone Air System Sensible Cooling Rate", "cooling"),
)


@dataclass(frozen=True)
class ExportedRoof:
    """A surface that takes the array's heat."""

    name: str
    area_m2: float
    solar_reflectance: float
    emittance: float


@dataclass(frozen=True)
class ExportedBuilding:
    """What an FMU's description can't say. It travels in a comment of the IDF."""

    plane: RoofPlane
    roofs: tuple[ExportedRoof, ...]
    """If they are several, their variables are numbered from 1 in this order."""
    coated_m2: float
    geometry: Geometry | None
    """Of a user's model. The office's comes from the scenario."""
    weekday: tuple[int, int, int] | None
    """A month, a day and their weekday in a user's model. The office follows the weather's."""
    caveats: tuple[str, ...]


class _RoofInputs(NamedTuple):
    """How one roof takes the array's heat flux and shade."""

    surface: str
    schedule: str
    flux: str
    """The name of the FMU's input, as is `shade`."""
    shade: str
    shaded_as_heat: bool
    """True if its absorptance can't be set, so that the shade must come out of its heat flux."""


class _Shade(NamedTuple):
    """An actuator of a roof's solar absorptance."""

    roof: int
    name: str
    target: tuple[str, ...]
    """Its component, type and control; nothing if the model has this actuator already."""
    absorptance: float


def read_exported(idf: str) -> ExportedBuilding | None:
    """None for an IDF that `idf_for_export` didn't write."""
    if not (line := re.search(f"^{_MARK}(.*)", idf, re.MULTILINE)):
        return None
    try:
        return TypeAdapter(ExportedBuilding).validate_json(line[1])
    except ValidationError:
        raise InputError("roof-cosim's comment in it was changed. Export it again.") from None


def idf_for_export(model: EnergyPlusModel, folder: Path) -> str:
    """The IDF, with the roofs' heat flux and shade as inputs, and their state and loads as outputs.

    Its data files will be in `folder`.
    """
    settings = model.base.settings
    if settings.through_air:
        raise InputError(
            f"The roof {some(settings.through_air)} can't take the array's heat through a "
            "schedule, as --external-interface would need. Use cosim export fmu."
        )
    # The FMU takes months and days from its master, and keeps the years that it finds.
    year = model.run_period()[0].year
    text = model.idf_between(date(year, 1, 1), date(year, 12, 31))
    hosts, is_own = list(settings.hosts), isinstance(model, OwnModel)
    endings = [f"_{n}" for n in range(1, len(hosts) + 1)] if hosts[1:] else [""]
    read = {"temp_roof": hold.TEMPERATURE, "roof_convection": hold.CONVECTION}
    if all(roof.sunny for roof in model.base.geometry.roofs if roof.name in hosts):
        read[SUN.name] = _INCIDENT_SUN
    outputs = [
        (host, variable, name + ending)
        for name, variable in read.items()
        for host, ending in zip(hosts, endings, strict=True)
    ]
    outputs.append((settings.top_zone, "Zone Operative Temperature", "temp_operative"))
    added = render(
        "external_interface.idf.j2",
        export=EXPORT,
        roofs=[
            _RoofInputs(
                surface=host,
                schedule=settings.schedules.get(host, SCHEDULE),
                flux=FLUX.name + ending,
                shade=SHADE.name + ending,
                shaded_as_heat=host in settings.shaded_as_heat,
            )
            for host, ending in zip(hosts, endings, strict=True)
        ],
        takes_shade=bool(settings.shade_actuators or settings.shaded_as_heat),
        actuators=_shades(model, from_text(text)),
        held_actuators=settings.held_actuators,
        absorbed_sun=_ABSORBED_SUN,
        outputs=outputs if is_own else [*outputs, *_OFFICE_LOADS],
        occupancy=settings.occupancy,
        meters=_meters(model) if is_own else {},
        previous=PREVIOUS,
        step_s=model.timeline.step_s,
    )
    facts = TypeAdapter(ExportedBuilding).dump_json(_describe(model)).decode()
    text = _with_full_paths(_timestep_first(text), list(model.base.files), folder)
    return f"{text}{added}\n! For roof-cosim, when it runs the FMU:\n{_MARK}{facts}\n"


def _describe(model: EnergyPlusModel) -> ExportedBuilding:
    plane, hosts = model.roof, model.base.settings.hosts
    absorptances = model.image.state["roofs"]["absorptance"]  # the hosts come first
    reflectances = np.nan_to_num(1 - absorptances, nan=plane.solar_reflectance).tolist()
    roofs = (
        ExportedRoof(name, hosts[name] * plane.area_m2, reflectance, emittance)
        for name, reflectance, emittance in zip(
            hosts, reflectances, model.emittances.tolist(), strict=False
        )
    )
    return ExportedBuilding(
        plane,
        tuple(roofs),
        model.coated_m2,
        model.base.geometry if isinstance(model, OwnModel) else None,
        model.base.period.weekday,
        tuple(caveats(model.notes)),
    )


def _shades(model: EnergyPlusModel, objects: Objects) -> list[_Shade]:
    """The actuators by which our own link shades the roofs."""
    # Of two actuators on one target the later always wins, so we share any that is there.
    existing = {
        tuple(map(fold, fields[1:])): fields[0]
        for kind, *fields in objects
        if fold(kind) == "energymanagementsystem:actuator"
    }
    shades: list[_Shade] = []
    for link in model.image.links:
        if roof := re.fullmatch(r"roofs\.(\d+)\.lit", link.place):
            target = link.key, link.name, link.control
            shared = existing.get(tuple(map(fold, target)))
            name = shared or f"Cosim_Absorptance_{len(shades) + 1}"
            shades.append(_Shade(int(roof[1]), name, () if shared else target, link.factor))
    return shades


def _meters(model: EnergyPlusModel) -> dict[str, dict[str, int]]:
    """Each output's meters with their signs, without those that the model turns out to lack.

    An EMS sensor on such a meter is fatal, and only the engine can list them: it runs for a day.
    """
    first = model.run_period()[0]
    replaced = ("output:variabledictionary", "outputcontrol:files")
    objects = [o for o in from_text(model.idf_between(first, first)) if fold(o[0]) not in replaced]
    idf = to_text([*objects, ["Output:VariableDictionary", "Regular"]], short_lines=True)
    with tempfile.TemporaryDirectory(prefix="cosim-", ignore_cleanup_errors=True) as name:
        folder = Path(name)
        for file, data in {
            IDF: idf.encode(),
            EPW: model.epw().encode(),
            **model.base.files,
        }.items():
            (folder / file).write_bytes(data)
        try:
            run_plain(folder, install=model.install)
        except EngineError as error:
            raise InputError(f"The model doesn't run, so it can't be exported. {error}") from None
        listing = (folder / "eplusout.mdd").read_text(encoding="utf-8", errors="replace")
    known = set(map(fold, re.findall(r"^\w+,Meter,(.*) \[", listing, re.MULTILINE)))
    return {
        output: {meter: sign for meter, sign in meters.items() if fold(meter) in known}
        for output, meters in model.base.settings.meters.items()
    }


def _timestep_first(text: str) -> str:
    """EnergyPlusToFMU takes the first field with "timestep" in it for that object's name."""
    step = re.search(r"^Timestep, \d+;\n", text, re.MULTILINE)
    assert step
    return step[0] + text[: step.start()] + text[step.end() :]


def _with_full_paths(text: str, names: list[str], folder: Path) -> str:
    """EnergyPlusToFMU packs no data files, and runs the engine in a folder of its own."""
    if names and re.search("[,;!]", str(folder)):
        raise InputError(f"An IDF can't name its data files in {folder}, for the , ; or ! in that.")
    for name in names:
        text = text.replace(name, str(folder / name))
    return text
