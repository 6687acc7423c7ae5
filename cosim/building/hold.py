"""Wire the records of `cosim.physics.hold` to a model's variables, meters and actuators."""

import math
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

from cosim.building import settings as stored
from cosim.building.install import find_install
from cosim.building.interface import FLUX, OUTPUTS, ROOM, SUN, Variable
from cosim.building.messages import EPW, IDF
from cosim.building.settings import SCHEDULE, Settings
from cosim.native import image
from cosim.native.image import Image, Link, Port
from cosim.native.run import NativeRun
from cosim.physics.constants import DAY_S, HOUR_S
from cosim.physics.hold import Hold, Roof

_FACE = "Surface Outside Face"
TEMPERATURE = f"{_FACE} Temperature"
CONVECTION = f"{_FACE} Convection Heat Gain Rate per Area"
_OF_EVERY_ROOF = {
    "roof_sun": f"{_FACE} Incident Solar Radiation Rate per Area",
    "absorbed": f"{_FACE} Solar Radiation Heat Gain Rate per Area",
}
_OF_A_HOST = {
    "temp_roof": TEMPERATURE,
    "convection": CONVECTION,
    "longwave": f"{_FACE} Net Thermal Radiation Heat Gain Rate per Area",
    "conduction": f"{_FACE} Conduction Heat Transfer Rate per Area",
}
_OF_ITS_AIR = {
    "temp_air": f"{_FACE} Outdoor Air Drybulb Temperature",
    "by_convection": f"{_FACE} Convection Heat Transfer Coefficient",
    "radiative_to_air": f"{_FACE} Thermal Radiation to Air Heat Transfer Coefficient",
    "radiative_to_ground": f"{_FACE} Thermal Radiation to Ground Heat Transfer Coefficient",
}
_MOST_DAYS = 800  # of a run whose settings don't name them


def engine_image(
    settings: Settings, inputs: Sequence[Variable], outputs: Sequence[Variable], first_s: float
) -> Image:
    """The inputs and outputs go by the names of `cosim.building.interface`."""
    names, meters = list({**settings.hosts, **settings.absorptances}), list(settings.meters)
    numbers = ("facts", float, (2,)), ("meters", float, (len(meters),)), ("one", float)
    state = np.zeros(1, [("hold", Hold.dtype), *numbers, ("roofs", Roof.dtype, (len(names),))])[0]
    state["hold"] = Hold(steps_per_day=DAY_S // settings.step_s)
    state["one"] = 1  # an actuator gets its place's value times a factor
    state["roofs"] = np.array([_roof(settings, name) for name in names])

    def place(name: str) -> str:
        common, _, number = name.rpartition("_")
        if name in meters:
            return f"meters.{meters.index(name)}"
        return f"roofs.{int(number) - 1}.{common}" if number.isdigit() else f"hold.{name}"

    own = settings.energyplus_dir
    return Image(
        "energyplus",
        state,
        [
            *(Port(*variable, "input", place(variable.name)) for variable in inputs),
            *(Port(*variable, "output", place(variable.name)) for variable in outputs),
        ],
        settings.step_s,
        first_s=first_s,
        table=_moments(settings),
        links=[*_common_links(settings), *_roof_links(settings, names)],
        roof_names=names,
        engine_folder=str(
            find_install(own if own and Path(own).is_dir() else None).folder.resolve()
        ),
    )


def start_first_export(resources: Path, folder: Path) -> NativeRun:
    """Run an FMU of release a0beea3, which holds settings in place of an image."""
    settings = Settings.from_json((resources / stored.FILE).read_bytes())
    made = engine_image(settings, [FLUX], [*OUTPUTS, SUN, *ROOM], 0)
    folder.mkdir(parents=True, exist_ok=True)
    (folder / image.FILE).write_bytes(made.to_bytes())
    for path in [resources / IDF, resources / EPW, *resources.glob("file-*")]:
        (folder / path.name).write_bytes(path.read_bytes())
    return NativeRun(made, folder, folder)


def _roof(settings: Settings, name: str) -> Roof:
    roof = Roof(
        is_host=name in settings.hosts,
        share=settings.hosts.get(name, 0),
        absorptance=settings.absorptances.get(name, math.nan),
        through_air=name in settings.through_air,
        shaded_as_heat=name in settings.shaded_as_heat,
    )
    if name in settings.through_air:
        roof.law = settings.through_air[name].law()
    return roof


def _moments(settings: Settings) -> np.ndarray:
    """Month, day, hour and the step's number in it. A month of 0 is not checked."""
    days = [day.split("-") for day in settings.days] or [["0", "0"]] * _MOST_DAYS
    moments = np.zeros((len(days), 24, HOUR_S // settings.step_s, 4), "<i2")
    moments[..., :2] = np.array(days, int)[:, None, None]
    moments[..., 2:] = np.moveaxis(np.indices(moments.shape[1:3]), 0, -1) + np.array([0, 1])
    return moments.view("<i8").ravel()


def _common_links(settings: Settings) -> Iterator[Link]:
    if settings.top_zone:
        yield Link(
            "variable", "hold.temp_operative", "Zone Operative Temperature", settings.top_zone
        )
    if settings.occupancy:
        yield Link("variable", "hold.people", *settings.occupancy)
    if settings.through_air:
        yield Link(
            "variable", "hold.temp_site", "Site Outdoor Air Drybulb Temperature", "Environment"
        )
        yield Link("variable", "hold.raining", "Site Rain Status", "Environment")
    yield from (Link("actuator", "one", *actuator) for actuator in settings.held_actuators)
    for at, meters in enumerate(settings.meters.values()):
        for name, sign in meters.items():
            yield Link("meter", f"meters.{at}", name, factor=sign / settings.step_s)


def _roof_links(settings: Settings, names: list[str]) -> Iterator[Link]:
    for at, name in enumerate(names):
        roof = f"roofs.{at}"
        # One that is marked NoSun has neither of these.
        yield from (
            Link("variable or zero", f"{roof}.{f}", v, name) for f, v in _OF_EVERY_ROOF.items()
        )
        if name not in settings.hosts:
            continue
        read = _OF_A_HOST | (_OF_ITS_AIR if name in settings.through_air else {})
        yield from (Link("variable", f"{roof}.{field}", v, name) for field, v in read.items())
        schedule = settings.schedules.get(name, SCHEDULE)
        yield Link("actuator", f"{roof}.flux", "Schedule:Constant", schedule, "Schedule Value")
        if name in settings.through_air:
            control = "Outdoor Air Drybulb Temperature"
            yield Link("actuator", f"{roof}.temp_changed", "Surface", name, control)
        for actuator in settings.shade_actuators.get(name, ()):
            yield Link("actuator", f"{roof}.lit", *actuator)
