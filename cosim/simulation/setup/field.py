"""A scenario's array on its roofs: a heat balance for each aspect, and the light that it meets."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from cosim.building.interface import Model
from cosim.catalog.notes import module_notes
from cosim.notes import Caveat
from cosim.physics.array import BareArray
from cosim.physics.exchange import Field, View, field_over
from cosim.physics.gap import gap_under, mean_chord
from cosim.physics.roofs import Link
from cosim.pv.correlations import PHYSICAL
from cosim.scenario import Scenario
from cosim.scenario.array import FILL
from cosim.scenario.inverter_size import oversized_inverter
from cosim.scene.faces import Aspect, Face
from cosim.scene.geometry import orientation
from cosim.scene.layout import Layout
from cosim.scene.light import Light, light_of, open_plane
from cosim.scene.roof import RoofPlane
from cosim.simulation.setup import losses
from cosim.simulation.setup.array import PvArray
from cosim.simulation.setup.layout import coupled_roofs
from cosim.weather.timeline import Timeline

_SNOW = "Snow covers the modules at times: see snow_loss_pct. array.snow = false leaves it out."


@dataclass(frozen=True)
class FieldDrive:
    """What the array meets at each step. The first two have a row for each aspect."""

    weather: np.ndarray
    """`StepInput`s."""
    mismatch: np.ndarray
    """The share of the modules' own power that the wiring gets out."""
    light: dict[str, np.ndarray]
    """Means over all modules [W/m²]: on fronts and backs, and what shade, dirt and snow take."""
    notes: tuple[str, ...]


class RoofArray(PvArray):
    """The array on its roofs. An aspect is the modules that face one way.

    Each aspect is simulated as if it were the whole array, and counts by its share, so a tank is
    split between them. No ray is cast until light or a record is asked for.
    """

    def __init__(
        self, scenario: Scenario, layout: Layout, roof: RoofPlane, latitude: float
    ) -> None:
        super().__init__(scenario, layout.count, layout.orientations[0][0], roof)
        self.layout, self._latitude = layout, latitude
        self.albedo = 0.0 if scenario.published.roof_as_air else roof.solar_reflectance

    @cached_property
    def shares(self) -> np.ndarray:
        sums = [self.layout.weights[members].sum() for members in self.layout.aspects] or [1.0]
        return np.divide(sums, sum(sums))

    @cached_property
    def light(self) -> Light:
        return light_of(self.layout, self._latitude, coupled_roofs(self.layout))

    @cached_property
    def notes(self) -> tuple[str, ...]:
        """What the user should know about how the array was built."""
        array, layout, notes = self.scenario.array, self.layout, []
        if array.mounting == "close" and layout.count:
            tilts = " and ".join(dict.fromkeys(f"{tilt:.0f}°" for tilt, _ in layout.orientations))
            notes.append(f"Close-mounted modules take the roof's tilt of {tilts}.")
            if array.thermal_model != PHYSICAL:
                notes.append(Caveat(f"The thermal model '{array.thermal_model}' ignores the gap."))
        if array.mounting != "east-west" and any(
            tilt > 5 and self._latitude * math.cos(math.radians(azimuth)) > 10
            for tilt, azimuth in layout.orientations
        ):
            notes.append(
                Caveat("The modules face away from the equator. array.azimuth counts from north.")
            )
        # The scenario's own check can't tell how many modules fill a user's roof.
        is_unchecked = array.inverter and array.count == FILL and self.scenario.building.idf
        oversized = oversized_inverter(self.inverters.ac_w / 1000, self.rating_w / 1000)
        if is_unchecked and oversized:
            notes.append(oversized)
        if self.scenario.scene.boxes or layout.geometry.horizon:
            notes.append(
                "Boxes and the horizon shade the roof and the modules, but no wall or window."
            )
        of_module = module_notes(array.module, vars(self.scenario.module))
        return (*layout.notes, *notes, *of_module) if layout.count else tuple(notes)

    def fields(self) -> list[Field]:
        """Each aspect's view factors, gap and cover of its roofs."""
        return [self._field(at, aspect) for at, aspect in enumerate(self.light.scene.aspects)] or [
            Field()
        ]

    def states(self) -> np.ndarray:
        """Each aspect's record for `cosim.physics.step.step`, before its first step."""
        fields, tilts = self.fields(), (tilt for tilt, _ in self.layout.orientations)
        # In a run the modules meet each roof's own temperature, which holds that roof's cover.
        covers = np.minimum(self._fields_m2 / self.light.roofs.areas_m2, 1)
        for field, weights in zip(fields, self._weights, strict=True):
            field.cover = float(weights @ covers) * self.roof.responds
        return np.array([self.record(f, tilt) for f, tilt in zip(fields, tilts, strict=True)])

    def start(self) -> BareArray:
        """The first aspect's record."""
        return self.record(self.fields()[0], self.layout.orientations[0][0])

    def links(self, building: Model) -> np.ndarray:
        """A `Link` for each aspect and each of the building's roofs."""
        roofs, hosts = self.light.roofs, self.layout.hosts
        links = Link.table(self._weights.size, weight=self._weights.ravel()).reshape(
            self._weights.shape
        )
        carries = np.array([name in hosts for name in roofs.names])
        for row, share, aspect in zip(links, self.shares, self.light.scene.aspects, strict=False):
            per_m2 = share * self.area_m2 / roofs.areas_m2
            for name, face in (("front", aspect.front), ("back", aspect.back)):
                row[name] = (
                    building.emittances
                    * np.minimum(per_m2 * face.roofs[roofs.positions], 1)
                    * carries
                )
            row["cover"] = np.minimum(per_m2 * row["weight"], 1) * aspect.over_roof
        return links

    def drive(self, timeline: Timeline) -> FieldDrive:
        """The weather of a timeline, as this array meets it."""
        air = timeline.air["temp_air"], timeline.air["wind_speed"], timeline.air["infrared"]
        if not self.layout.count:
            poa = open_plane(
                timeline.sky, self._latitude, *self.layout.orientations[0], self.albedo
            )
            weather = self.drive_with(timeline.step_s, poa, poa, *air).weather
            light = dict.fromkeys(("poa_back", "shaded", "soiled", "snowed"), 0 * poa)
            return FieldDrive(
                weather[None], np.ones((1, len(poa))), {"poa_global": poa} | light, ()
            )
        roofs = self.light.roofs
        own, _, caught = self.light.on_roofs(timeline.engine_sky)
        # Each roof's shade falls on the part of it that its own modules take.
        fields_m2 = np.maximum(self._fields_m2, 1e-9)
        under_fields = self._weights @ np.minimum(caught * roofs.areas_m2 / fields_m2, own).T
        clean = losses.clean_share(self.scenario, timeline)
        weathers, kept, lights = [], [], []
        notes: dict[str, None] = {}
        aspects = zip(self.light.aspects, self.layout.orientations, under_fields, strict=True)
        for sunlit, (tilt, _), under_field in aspects:
            front, back = (sunlit.light(timeline.sky, side, self.albedo) for side in (1, -1))
            drive = self.drive_with(
                timeline.step_s, front.total, front.transmitted, *air, tilt=tilt
            )
            weather = drive.weather
            weather["irradiance_back"], weather["roof_shade"] = back.transmitted, under_field
            self.measure.drive(weather, timeline, front)
            cover, working = losses.snow_shares(self.scenario, timeline, front, tilt)
            weather["irradiance"] *= clean * working
            weather["absorbed"] *= clean * (1 - cover)
            weathers.append(weather)
            kept.append(losses.wired_share(self.scenario, timeline, sunlit, front))
            lost = front.shaded, front.total * (1 - clean), front.total * (1 - working)
            lights.append((front.total, back.total, *lost))
            notes |= dict.fromkeys(drive.notes)
        names = "poa_global", "poa_back", "shaded", "soiled", "snowed"
        light = dict(zip(names, np.tensordot(self.shares, lights, 1), strict=True))
        if light["snowed"].any():
            notes[_SNOW] = None
        weather = np.stack(weathers) if len(weathers) > 1 else weathers[0][None]  # a copy is slow
        return FieldDrive(weather, np.array(kept), light, tuple(notes))

    def module_light(self, timeline: Timeline) -> np.ndarray:
        """What each module can use of the light on both faces, after the lead-in [kWh/m²]."""
        sums, first = np.zeros(len(self.layout.corners)), timeline.lead_in_steps
        for sunlit in self.light.aspects:
            front, back = (sunlit.sums(timeline.sky, side, self.albedo, first) for side in (1, -1))
            sums[sunlit.aspect.members] = front + self._initial.layers.bifaciality * back
        return sums / timeline.steps_per_hour / 1000

    @property
    def _field_m2(self) -> float:
        return self.area_m2 / self.layout.racking.ratio

    @property
    def _fields_m2(self) -> np.ndarray:
        """The area that the rows take of each roof."""
        return self._field_m2 * self.shares @ self._weights

    @cached_property
    def _weights(self) -> np.ndarray:
        """For each aspect, the share of its modules on each roof."""
        layout, names = self.layout, coupled_roofs(self.layout)
        rows = [
            [
                share * layout.weights[members][layout.planes[members] == plane].sum()
                for plane, share in (layout.hosts.get(name, (-1, 0)) for name in names)
            ]
            for members in layout.aspects
        ]
        weights = np.array(rows or [[1.0] * len(names)])
        return weights / weights.sum(axis=1, keepdims=True)

    def _field(self, at: int, aspect: Aspect) -> Field:
        layout, roofs, array = self.layout, self.light.roofs, self.scenario.array
        hosts = [
            p for name, p in zip(roofs.names, roofs.positions, strict=True) if name in layout.hosts
        ]

        def view(face: Face) -> View:
            return View(
                sky=aspect.shares @ face.sky,
                roof=face.roofs.sum(),
                ground=face.surroundings,
                from_roof=layout.racking.ratio * face.roofs[hosts].sum(),
            )

        weights, (own, added, _) = self._weights[at], roofs.sky
        tilt = orientation(weights @ [layout.geometry.roofs[p].normal for p in roofs.positions])[0]
        gap = None
        if array.mounting == "close":
            gap = gap_under(array.gap_m, mean_chord(*layout.footprint(aspect.members)), tilt)
        field = field_over(view(aspect.front), view(aspect.back), tilt, gap)
        field.roof_sky_view *= self.roof.sees_sky * (weights @ ((own - added) / roofs.open_sky))
        hosts_m2 = sum(
            layout.geometry.roofs[p].area_m2 * layout.geometry.roofs[p].copies for p in hosts
        )
        field.cover = min(self._field_m2 / hosts_m2, 1) * self.roof.responds
        return field
