"""Give roofs copies of their constructions with a new top layer: a coating, or one to be shaded.

The array's shade is a lower solar absorptance of the top layer, so that layer must belong to one
roof alone. A copy keeps all that was attached to its original.
"""

from dataclasses import dataclass
from typing import Any, NamedTuple

from cosim.building.idf import ems, solvers
from cosim.building.idf.editor import Idf, Item, add, each, fold, named, number
from cosim.building.idf.surfaces import Surface, construction_of, optics, top_layer
from cosim.errors import InputError
from cosim.physics.office import LEAST_RESISTANCE, film

MAX_LAYERS = 10  # of a construction in EnergyPlus
_SHEET_S = 10.0  # heat crosses a metal sheet in less time than this
_VARIABLE_ABSORPTANCE = "MaterialProperty:VariableAbsorptance"
# EnergyPlus loses its actuators for a material with either of these. The first only acts with
# finite differences, and the second only on the layer that faces the room.
_HYSTERESIS = "MaterialProperty:PhaseChangeHysteresis"
_PENETRATION = "MaterialProperty:MoisturePenetrationDepth:Settings"


@dataclass(frozen=True)
class Retrofit:
    """What a scenario does to all the roofs of a model."""

    coating: bool = False
    """Whether they get other optics."""
    adds_layer: bool = False
    """Whether the coating has a thickness. With none, the top layer takes its optics."""
    keeps_plant: bool = True
    """Whether the HVAC is sized for the existing roof."""
    existing_reflectance: float | None = None
    """Of that roof, where it isn't the model's own. So is the emittance."""
    existing_emittance: float | None = None
    is_neutral: bool = False
    """For the twin: the coating has each roof's own optics, and its layer is the thinnest."""


@dataclass(frozen=True)
class TopLayer:
    """The outermost material of a copy."""

    name: str
    absorptance: float
    """Solar, and before any coating. So is the emittance."""
    emittance: float
    roughness: str
    is_coating: bool = False
    """If so, it has the scenario's optics, and the template writes it."""
    thermal_fields: tuple[str, ...] = ()
    """Class and fields of the layer that a coating takes the place of; none for a new layer."""
    shaded_roof: str = ""
    """The roof whose shade sets its solar absorptance, if any."""

    @property
    def absorptance_curve(self) -> str:
        """The curve that repeats its solar absorptance, where roofs are switched for sizing."""
        return f"{self.name} Solar Absorptance"


class _Copy(NamedTuple):
    construction: Item
    top: TopLayer


class RoofConstructions:
    """Makes the copies for one model, and lists what the coupling must add for them."""

    def __init__(self, idf: Idf, retrofit: Retrofit) -> None:
        self._idf, self._retrofit = idf, retrofit
        self.sizes_existing_roof = retrofit.coating and retrofit.keeps_plant and _is_sized(idf)
        """Whether the roofs are switched back while EnergyPlus sizes the HVAC."""
        self._copies: dict[tuple[str, str, str, bool], _Copy] = {}
        self.absorptances: dict[str, float] = {}
        """The roofs that were changed, each with its solar absorptance before any coating."""
        self.sizing_switches: list[ems.SizingSwitch] = []
        """For the roofs that the model's own EMS doesn't switch."""
        self.shaded_as_heat: list[str] = []
        """The roofs whose absorptance can't be set, so that their shade must be a heat flux."""
        self.without_layer: list[str] = []
        """The roofs that take the coating's optics, but can't take its layer."""

    @property
    def top_layers(self) -> tuple[TopLayer, ...]:
        return tuple(copy.top for copy in self._copies.values())

    def cover(self, roof: Surface, shaded: bool) -> None:
        """Give a roof its copy, if it is to be coated or `shaded` by the array."""
        idf = self._idf
        if not (self._retrofit.coating or shaded):
            return
        original = construction_of(idf, roof.source.Construction_Name, roof.name)
        own_switches = ems.construction_switches(idf, roof)
        constructions = [original, *(switch.construction for switch in own_switches)]
        if _optics_vary(idf, constructions):
            if self._retrofit.is_neutral:  # no coating would be neutral
                return
            if not self._retrofit.coating:
                raise InputError(
                    f"the model changes the reflectance or emittance of the roof '{roof.name}' "
                    "during the run, and the array needs them fixed. Choose a roof.coating, give "
                    "roof.solar_reflectance, or set array.count = 0."
                )
        solver = solvers.solver_of(idf, roof.source)
        if self.sizes_existing_roof and solver == solvers.MOISTURE:
            raise InputError(
                f"the roof '{roof.name}' has a moisture model, so EnergyPlus can only size the "
                "HVAC for it with its coating on. To keep the plant, give its sizes in the model "
                "and remove its Sizing:Zone objects. For a new building, set building.resize_hvac."
            )
        self.absorptances[roof.name] = optics(top_layer(idf, original))[0]
        if shaded and not all(self._can_be_shaded(one, solver) for one in constructions):
            self.shaded_as_heat.append(roof.name)
            if not self._retrofit.coating:
                return
            shaded = False
        covered = self._covered(original, roof, solver, shaded)
        roof.source.Construction_Name = covered.Name
        for switch in reversed(own_switches):  # since one line may become several
            in_run = self._covered(switch.construction, roof, solver, shaded)
            switch.redirect(idf, in_run, self._existing(switch.construction, roof, solver))
        if not own_switches and (existing := self._existing(original, roof, solver)):
            self.sizing_switches.append(ems.sizing_switch(idf, roof.name, existing, covered))

    def _adds_layer(self, original: Item, solver: str) -> bool:
        # The moisture model needs sorption data for every layer, which a coating lacks. Finite
        # differences can only be switched between constructions with the same nodes.
        is_fixed = solver == solvers.MOISTURE or (
            solver == solvers.FINITE_DIFFERENCES and self.sizes_existing_roof
        )
        return self._retrofit.adds_layer and not is_fixed and len(_layers(original)) < MAX_LAYERS

    def _top_share(self, original: Item, solver: str) -> float:
        """How much of the top layer's thickness takes new optics.

        A roof's only layer is also its ceiling, whose optics must stay, so that one is split. Its
        halves conduct a little differently in EnergyPlus, unless they are sheets. So it is split
        for a coating, but not for shade alone.
        """
        if len(_layers(original)) > 1:
            return 1.0
        is_coating = self._retrofit.coating and not self._retrofit.is_neutral
        is_sheet = solver not in solvers.GRIDDED and _is_sheet(top_layer(self._idf, original))
        return 0.5 if is_coating or is_sheet else 1.0

    def _can_be_shaded(self, original: Item, solver: str) -> bool:
        """Whether the copy's solar absorptance can be set, and for the outside alone."""
        if self._adds_layer(original, solver):
            return True
        has_hysteresis = named(self._idf, original.Outside_Layer, _HYSTERESIS) is not None
        if solver == solvers.MOISTURE or (solver == solvers.FINITE_DIFFERENCES and has_hysteresis):
            return False  # such materials have no actuators
        return len(_layers(original)) > 1 or self._top_share(original, solver) < 1

    def _covered(self, original: Item, roof: Surface, solver: str, shaded: bool) -> Item:
        """The construction that a roof has in the run period."""
        retrofit, shaded_roof = self._retrofit, roof.name if shaded else ""
        adds_layer = self._adds_layer(original, solver)
        if retrofit.adds_layer and not adds_layer:
            self.without_layer.append(roof.name)
        key = fold(original.Name), solver, shaded_roof, False
        if key not in self._copies:
            old = top_layer(self._idf, original)
            is_coating = retrofit.coating and not retrofit.is_neutral
            share = self._top_share(original, solver)
            fields = _thermal_fields(old, share) if is_coating and not adds_layer else ()
            name, roughness = self._next_top_name(), str(old.Roughness)
            top = TopLayer(name, *optics(old), roughness, is_coating, fields, shaded_roof)
            self._copies[key] = self._copy(original, top, solver, adds_layer, share)
        copy = self._copies[key].construction
        self._follow_by_surface(roof, original, copy)
        return copy

    def _existing(self, original: Item, roof: Surface, solver: str) -> Item | None:
        """The construction that a roof has while the HVAC is sized, if that is another."""
        if not self.sizes_existing_roof:
            return None
        key = fold(original.Name), solver, "", True
        if key not in self._copies:
            old, retrofit = top_layer(self._idf, original), self._retrofit
            absorptance, emittance = optics(old)
            if retrofit.existing_reflectance is not None:
                absorptance = 1 - retrofit.existing_reflectance
            existing = absorptance, retrofit.existing_emittance or emittance
            is_whole = existing == optics(old) and solver != solvers.FINITE_DIFFERENCES
            share = 1.0 if is_whole else self._top_share(original, solver)
            top = TopLayer(self._next_top_name(), *existing, str(old.Roughness))
            self._copies[key] = self._copy(original, top, solver, False, share)
            if solver == solvers.FINITE_DIFFERENCES:
                solvers.have_nodes_laid_out(self._idf, self._copies[key].construction, roof)
        return self._copies[key].construction

    def _next_top_name(self) -> str:
        return f"Cosim Top Layer {len(self._copies) + 1}"

    def _copy(
        self, original: Item, top: TopLayer, solver: str, adds_layer: bool, share: float
    ) -> _Copy:
        """With `top` above the top layer, or in the place of this `share` of its thickness."""
        idf, count = self._idf, len(self._copies) + 1
        old, layers = top_layer(idf, original), _layers(original)
        outside = top.emittance, top.absorptance, number(old.Visible_Absorptance, 0.7)
        if adds_layer:
            kind, *fields = "Material", *map(str, film(LEAST_RESISTANCE))
            new_layers = [top.name, *layers]
        else:
            kind, *fields = _thermal_fields(old, share)
            new_layers = [top.name, *layers[1:]]
            if share < 1:
                new_layers.append(lower := f"Cosim Lower Layer {count}")
                add(idf, kind, lower, old.Roughness, *fields, *old.obj[3 + len(fields) :])
                self._copy_properties(old, lower, ())
            unused = [_PENETRATION] if len(new_layers) > 1 else []
            unused += [_HYSTERESIS] if solver != solvers.FINITE_DIFFERENCES else []
            self._copy_properties(old, top.name, tuple(unused))
        if not top.is_coating:
            add(idf, kind, top.name, top.roughness, *fields, *outside)

        name = f"Cosim Roof {count}"
        for choice in each(idf, solvers.BY_CONSTRUCTION):
            if fold(choice.Construction_Name) == fold(original.Name):
                add(idf, choice.key, f"{name} {choice.Name}", choice.Algorithm, name)
        for source in each(idf, "ConstructionProperty:InternalHeatSource"):
            if fold(source.Construction_Name) == fold(original.Name):
                moved = [int(number(n)) + len(new_layers) - len(layers) for n in source.obj[3:5]]
                add(idf, source.key, f"{name} {source.Name}", name, *moved, *source.obj[5:])
        return _Copy(add(idf, "Construction", name, *new_layers), top)

    def _copy_properties(self, material: Item, heir: str, unused: tuple[str, ...]) -> None:
        left_out = {fold(kind) for kind in (_VARIABLE_ABSORPTANCE, *unused)}
        for extra in each(self._idf, "MaterialProperty:*"):
            if fold(extra.key) not in left_out and fold(extra.obj[1]) == fold(material.Name):
                add(self._idf, extra.key, heir, *extra.obj[2:])

    def _follow_by_surface(self, roof: Surface, original: Item, copy: Item) -> None:
        """Objects that name the surface together with its construction or its top layer."""
        for sun in each(self._idf, "SurfaceProperty:SolarIncidentInside"):
            if list(map(fold, sun.obj[2:4])) == [fold(roof.name), fold(original.Name)]:
                sun.Construction_Name = copy.Name
        if fold(original.Outside_Layer) not in map(fold, copy.obj[2:]):
            # A flux enters below its layer, so it belongs to the lower half of a split one.
            heir = copy.obj[-1 if len(_layers(original)) == 1 else 2]
            for actuator in ems.actuators(self._idf, "condfd surface material layer"):
                if fold(actuator.obj[2]) == fold(f"{roof.name}:{original.Outside_Layer}"):
                    actuator.obj[2] = f"{roof.name}:{heir}"


def _layers(construction: Item) -> list[str]:
    return [layer for layer in construction.obj[2:] if layer != ""]


def _thermal_fields(material: Item, share: float) -> tuple[str, ...]:
    """Its class and its fields between roughness and optics, for a `share` of its thickness."""
    depth = number(material.obj[3]) * share
    has_mass = fold(material.key) == "material"
    fields: list[Any] = [depth, *material.obj[4:7]] if has_mass else [max(depth, LEAST_RESISTANCE)]
    return tuple(map(str, (material.key, *fields)))


def _is_sheet(material: Item) -> bool:
    """Whether a layer stores too little heat for its nodes to matter, and can be halved."""
    if fold(material.key) != "material":
        return number(material.Thermal_Resistance) >= 2 * LEAST_RESISTANCE
    thickness_m, conductivity, density, specific_heat = map(number, material.obj[3:7])
    return thickness_m**2 * density * specific_heat < _SHEET_S * conductivity


def _optics_vary(idf: Idf, constructions: list[Item]) -> bool:
    """Whether the model changes the optics of a roof that it gives these constructions."""
    varied = {fold(item.Reference_Material_Name) for item in each(idf, _VARIABLE_ABSORPTANCE)}
    varied |= {fold(actuator.obj[2]) for actuator in ems.actuators(idf, "material")}
    tops = [top_layer(idf, construction) for construction in constructions]
    return any(fold(top.Name) in varied or optics(top) != optics(tops[0]) for top in tops)


def _is_sized(idf: Idf) -> bool:
    """Whether EnergyPlus sizes any HVAC by the zones' loads.

    It sizes the zones that have a Sizing:Zone, also if only system or plant sizing is switched on.
    """
    switches = (switch for one in each(idf, "SimulationControl") for switch in one.obj[1:4])
    return bool(each(idf, "Sizing:Zone")) and "yes" in map(fold, switches)
