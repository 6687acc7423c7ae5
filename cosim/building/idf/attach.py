"""Make a copy of a user's model ready for the coupling: its roofs, its meters and its calendar."""

from dataclasses import dataclass, field, replace
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

import numpy as np
from pydantic import TypeAdapter

from cosim.building.idf import absorptances, ems, solvers
from cosim.building.idf.editor import Idf, annotated, each, named, number, parse, remove, some
from cosim.building.idf.external import detach
from cosim.building.idf.geometry import read_geometry
from cosim.building.idf.meters import add_meters
from cosim.building.idf.negative_gains import allow_negative_gains
from cosim.building.idf.objects import from_text
from cosim.building.idf.period import Period, take_period
from cosim.building.idf.read import Bundle, read_bundle, refusal
from cosim.building.idf.roof_constructions import Retrofit, RoofConstructions, TopLayer
from cosim.building.idf.schemas import schema
from cosim.building.idf.surfaces import (
    Surface,
    construction_of,
    find_roofs,
    optics,
    top_layer,
)
from cosim.building.idf.values import check_values
from cosim.building.idf.zones import top_zone
from cosim.building.install import Install
from cosim.building.settings import SCHEDULE, Actuator, Settings
from cosim.errors import InputError
from cosim.notes import Caveat, caveats, restored
from cosim.scene.geometry import Geometry, orientation
from cosim.scene.roof import RoofPlane

_PACKED = "cosim-attached.json"
_SOURCE_TERM = "SurfaceProperty:HeatBalanceSourceTerm"


@dataclass(frozen=True)
class Wishes:
    """All of a scenario that shapes the copy."""

    roof_surfaces: tuple[str, ...]
    hosts: tuple[str, ...]
    """Those of the roofs that the array exchanges heat with, in the model's order."""
    top_zone: str | None
    retrofit: Retrofit
    shade: bool
    """Whether there is an array, or anything else of ours, to shade them."""


@dataclass(frozen=True, eq=False)
class Attached:
    """An IDF with no run period and no time step, and what the coupling must add to it."""

    text: str
    roof: RoofPlane
    """With the optics of the roof as it was built."""
    coated_m2: float
    settings: Settings
    """With no engine and no calendar, and with absorptances from before any coating."""
    top_layers: tuple[TopLayer, ...] = ()
    sizes_existing_roof: bool = False
    sizing_switches: tuple[ems.SizingSwitch, ...] = ()
    run_environment: int = 1
    """The run period's number in EMS."""
    emittances: tuple[float, ...] = ()
    """Of each host, as it was built."""
    geometry: Geometry = field(default_factory=lambda: Geometry(()))
    period: Period = field(default_factory=Period)
    design_site: tuple[float, float] | None = None
    takes_ground_from_weather: bool = False
    notes: tuple[str, ...] = ()
    caveats: tuple[str, ...] = ()
    """Which notes are caveats. Set only in `pack`, since JSON keeps just a note's text."""
    files: dict[str, bytes] = field(default_factory=dict)
    """What `text` refers to, by name."""

    @property
    def is_coated(self) -> bool:
        """Whether the roofs take the scenario's optics."""
        return any(top.is_coating for top in self.top_layers)

    def pack(self) -> dict[str, bytes]:
        """Files for a worker. Given the first, `attach` only loads it and converts nothing."""
        marked = replace(self, caveats=tuple(caveats(self.notes)))
        return {_PACKED: _json().dump_json(marked, exclude={"files"}), **self.files}


def survey(path: Path, install: Install, roof_surfaces: tuple[str, ...]) -> Geometry:
    """A model's roofs, and all that stands around them."""
    if path.name == _PACKED:
        return _unpack(path).geometry
    bundle = read_bundle(path, install)
    try:
        return _survey(bundle, install, roof_surfaces)[0]
    except InputError as error:
        raise refusal(path, error) from None


def attach(path: Path, install: Install, wishes: Wishes) -> Attached:
    """Read a model, and make it ready for an array on some of its roofs."""
    if path.name == _PACKED:
        return _unpack(path)
    bundle = read_bundle(path, install)
    try:
        return _attach(bundle, install, wishes)
    except InputError as error:
        raise refusal(path, error) from None


def uncoupled(path: Path, install: Install) -> str:
    """The model with nothing of ours in it. Like `Attached.text`, it has no period and no step."""
    bundle = read_bundle(path, install)
    idf = parse(bundle.text, install)
    _prepare(idf, bundle)
    take_period(idf)
    return annotated(idf)


@cache
def _json() -> TypeAdapter[Attached]:
    return TypeAdapter(Attached)


@lru_cache(maxsize=4)
def _unpack(path: Path) -> Attached:
    """A worker's copy never changes, since its folder is named by its content."""
    attached = _json().validate_json(path.read_bytes())
    attached.files.update({file.name: file.read_bytes() for file in path.parent.glob("file-*")})
    return replace(attached, notes=restored(attached.notes, attached.caveats), caveats=())


@lru_cache(maxsize=4)
def _survey(bundle: Bundle, install: Install, names: tuple[str, ...]) -> tuple[Geometry, list[str]]:
    check_values(from_text(bundle.text), schema(install.version)["properties"])
    idf = parse(bundle.text, install)
    return read_geometry(idf, find_roofs(idf, names)[0])


@lru_cache(maxsize=32)
def _attach(bundle: Bundle, install: Install, wishes: Wishes) -> Attached:
    geometry, on_geometry = _survey(bundle, install, wishes.roof_surfaces)
    idf, names = parse(bundle.text, install), wishes.hosts
    if any(str(s.Name).startswith(SCHEDULE) for s in each(idf, "Schedule:Constant")) or named(
        idf, SCHEDULE, "ExternalInterface:*"
    ):
        raise InputError("roof-cosim wrote this file, and has coupled it. Give the original.")
    notes = _prepare(idf, bundle)
    roofs, left_out = find_roofs(idf, wishes.roof_surfaces)
    hosts = [roof for roof in roofs if roof.name in names]
    if wishes.shade and (dark := [host.name for host in hosts if not host.sunny]):
        raise InputError(
            f"the roof {some(dark)} is marked NoSun, so it can't carry an array that is in the "
            "sun. Mark it SunExposed, or set array.count = 0."
        )
    built = [
        optics(top_layer(idf, construction_of(idf, h.source.Construction_Name, h.name)))
        for h in hosts
    ]
    plane = _plane(idf, hosts, built)
    zone, has_people = top_zone(idf, roofs, wishes.top_zone)
    through_air = {
        h.name: solvers.convection_of(idf, h) for h in hosts if not _takes_source_term(idf, h)
    }
    shaded = hosts if wishes.shade else []
    notes += _on_algorithms(idf, roofs, shaded)
    constructions = RoofConstructions(idf, wishes.retrofit)
    for roof in roofs:
        constructions.cover(roof, shaded=roof in shaded)
    shade_actuators = _shade_actuators(constructions)
    meters, on_meters = add_meters(idf)
    period, on_period = take_period(idf)
    notes += [*left_out, *on_meters, *on_period, *_on_coating(constructions)]
    sites = each(idf, "Site:Location") if each(idf, "SizingPeriod:DesignDay") else []
    settings = Settings(
        hosts={host.name: host.area_m2 / plane.area_m2 for host in hosts},
        through_air=through_air,
        shaded_as_heat=constructions.shaded_as_heat,
        absorptances=constructions.absorptances,
        shade_actuators=shade_actuators,
        held_actuators=absorptances.to_hold(idf) if shade_actuators else [],
        schedules={name: f"{SCHEDULE} {n}" for n, name in enumerate(names, 1) if names[1:]},
        meters=meters,
        top_zone=zone,
        occupancy=("Zone People Occupant Count", zone) if has_people else None,
    )
    return Attached(
        annotated(idf),
        plane,
        sum(roof.area_m2 for roof in roofs),
        settings,
        top_layers=constructions.top_layers,
        sizes_existing_roof=constructions.sizes_existing_roof,
        sizing_switches=tuple(constructions.sizing_switches),
        run_environment=ems.run_environment(idf),
        emittances=tuple(emittance for _, emittance in built),
        geometry=geometry,
        period=period,
        design_site=(number(sites[0].Latitude), number(sites[0].Longitude)) if sites else None,
        takes_ground_from_weather=_takes_ground_from_weather(idf),
        notes=(*notes, *on_geometry * wishes.shade, *bundle.notes),
        files=dict(bundle.files),
    )


def _prepare(idf: Idf, bundle: Bundle) -> list[str]:
    """Make the changes that any run of ours needs, coupled or not. Returns notes."""
    for files in each(idf, "OutputControl:Files"):
        files.Output_EIO = "Yes"  # it lists the plant's sizes
    absorptances.limit(idf)
    return detach(idf) + _yield_to_weather(idf) + allow_negative_gains(idf, dict(bundle.files))


def _shade_actuators(constructions: RoofConstructions) -> dict[str, list[Actuator]]:
    found: dict[str, list[Actuator]] = {}
    for top in (top for top in constructions.top_layers if top.shaded_roof):
        actuators = found.setdefault(top.shaded_roof, [])
        actuators.append(absorptances.of_material(top.name, "Solar", top.absorptance))
        if constructions.sizes_existing_roof:  # its curve then rules for diffuse sun
            actuators.append(
                Actuator("Curve", top.absorptance_curve, "Curve Result", top.absorptance)
            )
    return found


def _yield_to_weather(idf: Idf) -> list[str]:
    """The weather's site and rain must rule, as they do for the array."""
    for site in each(idf, "Site:Location"):
        del site.obj[6:]
    # DesignBuilder writes a schedule that is always on, to water green roofs. Older engines used
    # it for nothing else; in this one it keeps every roof wet and cold.
    if not (rain := each(idf, "Site:Precipitation")):
        return []
    remove(idf, rain)
    return ["The model's Site:Precipitation is left out: rain comes from the weather."]


def _takes_ground_from_weather(idf: Idf) -> bool:
    """Whether it has F-factor floors or C-factor walls, and no ground temperatures for them."""
    by_factor = each(idf, *absorptances.BY_FACTOR)
    return bool(by_factor) and not each(idf, "Site:GroundTemperature:FCfactorMethod")


def _plane(idf: Idf, hosts: list[Surface], built: list[tuple[float, float]]) -> RoofPlane:
    area_m2 = sum(host.area_m2 for host in hosts)
    absorptance, emittance = np.average(built, axis=0, weights=[h.area_m2 for h in hosts]).tolist()
    normal: Any = sum(host.area_m2 * host.normal for host in hosts)
    sees_sky = 2 * sum(h.area_m2 for h in hosts if solvers.sees_sky(idf, h.source)) >= area_m2
    return RoofPlane(area_m2, 1 - absorptance, emittance, *orientation(normal), sees_sky=sees_sky)


def _takes_source_term(idf: Idf, host: Surface) -> bool:
    """A surface can have only one, and some solvers ignore it."""
    has_own = named(idf, host.name, _SOURCE_TERM) is not None
    return not has_own and solvers.solver_of(idf, host.source) not in solvers.GRIDDED


def _on_algorithms(idf: Idf, roofs: list[Surface], shaded: list[Surface]) -> list[str]:
    notes: list[str] = []
    if not all(solvers.sees_sky(idf, roof.source) for roof in roofs):
        notes.append(
            Caveat(
                "The model's outside convection is SimpleCombined, so its roof doesn't cool to the "
                "night sky, and emittance has no effect on it. DOE-2 would be truer."
            )
        )
    if moist := [h.name for h in shaded if solvers.solver_of(idf, h.source) == solvers.MOISTURE]:
        notes.append(
            f"The array's heat and shade reach the roof {some(moist)} as a change of the outdoor "
            "air's temperature, so the moisture that crosses its outside face is approximate."
        )
    return notes


def _on_coating(constructions: RoofConstructions) -> list[str]:
    if not constructions.without_layer:
        return []
    return [
        f"On the roof {some(constructions.without_layer)}, the coating only changes the top "
        "layer's optics: its own resistance is left out. A roof can't take that layer if it has "
        "ten, or a moisture model, or finite differences and a plant that is sized for it."
    ]
