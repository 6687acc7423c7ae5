"""A scenario's building, on its engine and its timeline."""

from dataclasses import fields
from pathlib import Path

from cosim.building.energyplus import office_model
from cosim.building.idf.attach import Wishes, attach
from cosim.building.idf.roof_constructions import Retrofit
from cosim.building.install import find_install
from cosim.building.interface import Model
from cosim.building.mock import MockModel
from cosim.building.own import OwnModel
from cosim.errors import InputError, suggest
from cosim.fmi.foreign import ForeignFmu, lead_in_limit
from cosim.fmi.variable_map import Wiring
from cosim.notes import Caveat
from cosim.physics.office import LEAST_RESISTANCE, Office, RoofFinish
from cosim.scenario import Scenario
from cosim.scene.layout import Layout
from cosim.scene.roof import RoofPlane
from cosim.simulation.setup.layout import coupled_roofs, fmu_geometry
from cosim.trnsys.printer import PrinterRoof
from cosim.weather import Weather
from cosim.weather.timeline import Timeline, make_timeline


def office_of(scenario: Scenario) -> Office:
    return Office(*(getattr(scenario.building, field.name) for field in fields(Office)))


def _finish(scenario: Scenario) -> RoofFinish:
    coating = scenario.coating
    optics = coating.solar_reflectance, coating.emittance
    if coating.thickness_m == 0:
        return RoofFinish(*optics)
    if scenario.published.coating_resistance:
        return RoofFinish(*optics, 3.6 / coating.conductivity_w_mk)  # m K/W, read as h m² K/kJ
    resistance = coating.thickness_m / coating.conductivity_w_mk
    return RoofFinish(*optics, max(resistance, LEAST_RESISTANCE))


def _roof(scenario: Scenario) -> RoofPlane:
    return RoofPlane(scenario.building.length_m * scenario.building.width_m, *_finish(scenario)[:2])


def _timeline(scenario: Scenario, weather: Weather, **changed: int) -> Timeline:
    run = scenario.simulation.model_copy(update=changed)
    return make_timeline(weather, run.start, run.end, run.step_minutes, run.lead_in_days)


def _mock(scenario: Scenario, weather: Weather, layout: Layout) -> Model:
    return MockModel(_timeline(scenario, weather), office_of(scenario), _finish(scenario))


def _energyplus(scenario: Scenario, weather: Weather, layout: Layout) -> Model:
    building, finish = scenario.building, _finish(scenario)
    if not building.idf:
        timeline = _timeline(scenario, weather)
        return office_model(timeline, office_of(scenario), finish, building.energyplus_dir)
    given = scenario.roof.finish
    retrofit = Retrofit(
        coating=not scenario.keeps_roof or bool(given),
        adds_layer=finish.resistance > 0,
        keeps_plant=not building.resize_hvac,
        existing_reflectance=scenario.roof.existing_reflectance,
        existing_emittance=scenario.roof.existing_emittance,
    )
    shade = bool(layout.count or layout.geometry.added or layout.geometry.horizon)
    hosts = coupled_roofs(layout)
    wishes = Wishes(building.roof_surfaces, hosts, building.top_zone, retrofit, shade)
    install = find_install(building.energyplus_dir)
    base = attach(Path(building.idf), install, wishes)
    if scenario.keeps_roof:  # what the scenario doesn't give stays as it was built
        names = "solar_reflectance", "emittance"
        finish = finish._replace(**{n: given.get(n, getattr(base.roof, n)) for n in names})
    asked = scenario.simulation.step_minutes
    minutes = base.period.step_for(asked, scenario.output.timeseries_minutes)
    timeline = _timeline(scenario, weather, step_minutes=minutes)
    model = OwnModel(building.idf, wishes, timeline, base, finish, building.energyplus_dir)
    if minutes != asked:
        needs = "file of shading" if base.period.needs_own_step else "heat transfer algorithm"
        model.notes += (f"The step is {minutes} minutes, not {asked}, for the model's {needs}.",)
    return model


def _fmu(scenario: Scenario, weather: Weather, layout: Layout) -> Model:
    if not (fmu := scenario.fmu).path:
        raise InputError('building.engine = "fmu" needs fmu.path')
    path, timeline = Path(fmu.path), _timeline(scenario, weather)
    limit = lead_in_limit(path, int(timeline.day_of_year[timeline.lead_in_days]))
    engine = scenario.simulation.fmi_runtime, scenario.building.energyplus_dir
    roofs = coupled_roofs(layout) if fmu_geometry(scenario) else ()
    wiring = Wiring(path, fmu.variables, fmu.units, fmu.parameters, *engine, roofs)
    timeline = _timeline(scenario, weather, lead_in_days=min(limit, timeline.lead_in_days))
    model = ForeignFmu(timeline, _roof(scenario), wiring)
    if roofs and (unused := _changed_block_keys(scenario)):
        model.notes += (
            Caveat(f"The FMU carries its model's geometry, which replaces {', '.join(unused)}."),
        )
    return model


def _changed_block_keys(scenario: Scenario) -> list[str]:
    """The dimensions of the rectangular building that the scenario has changed."""
    building = scenario.building
    return [
        f"building.{name}"
        for name in ("length_m", "width_m", "height_m", "parapet_m")
        if getattr(building, name) != type(building).model_fields[name].default
    ]


def _trnsys(scenario: Scenario, weather: Weather, layout: Layout) -> Model:
    if not (file := scenario.trnsys).path:
        raise InputError('building.engine = "trnsys-output" needs trnsys.path')
    return PrinterRoof(_timeline(scenario, weather), _roof(scenario), Path(file.path), file.column)


ENGINES = {"energyplus": _energyplus, "mock": _mock, "fmu": _fmu, "trnsys-output": _trnsys}


def building_of(scenario: Scenario, weather: Weather, layout: Layout) -> Model:
    if (name := scenario.building.engine) not in ENGINES:
        raise InputError(f"building.engine = '{name}' is unknown. {suggest(name, ENGINES)}")
    for section, engine in (("fmu", "fmu"), ("trnsys", "trnsys-output")):
        if getattr(scenario, section).path and "engine" not in scenario.building.model_fields_set:
            raise InputError(f'{section}.path needs building.engine = "{engine}"')
    return ENGINES[name](scenario, weather, layout)
