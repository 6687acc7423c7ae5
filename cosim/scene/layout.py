"""How the array sits on its roof: rows, cover and view factors."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from pvlib.bifacial.utils import vf_row_sky_2d_integ
from pvlib.irradiance import aoi

from cosim.errors import InputError
from cosim.physics.exchange import GAP_LENGTH_M, WIND_AT_MODULES, Field, View
from cosim.scene.roof import RoofPlane

USUAL_GROUND_COVER_RATIO = 0.4


class Racks(NamedTuple):
    """Tilted rows, in degrees. What is None follows from the roof and the count."""

    tilt: float
    azimuth: float
    ground_cover_ratio: float | None = None
    rows: int | None = None


@dataclass(frozen=True)
class Layout:
    """Long parallel rows on a plane. Angles are in degrees."""

    tilt: float
    azimuth: float
    ground_cover_ratio: float
    rows: int
    roof_tilt: float = 0
    roof_azimuth: float = 180

    @cached_property
    def tilt_on_roof(self) -> float:
        return float(aoi(self.tilt, self.azimuth, self.roof_tilt, self.roof_azimuth))

    @property
    def inner_share(self) -> float:
        """The share of rows that have another in front of them."""
        return 1 - 1 / self.rows

    @cached_property
    def front(self) -> View:
        return self._view(self.tilt, self.tilt_on_roof)

    @cached_property
    def back(self) -> View:
        return self._view(180 - self.tilt, 180 - self.tilt_on_roof)

    @cached_property
    def roof_view(self) -> tuple[float, float]:
        """Seen from the roof between the rows: the shares that fronts and backs take."""
        front, back = (self.ground_cover_ratio * face.roof for face in (self.front, self.back))
        total = max(front + back, 1)
        return front / total, back / total

    def _view(self, tilt: float, tilt_on_roof: float) -> View:
        def outward(angle: float) -> float:
            if self.rows == 1:
                return sky_view(angle)
            with np.errstate(invalid="ignore"):  # in a branch that pvlib then discards
                between_rows = float(vf_row_sky_2d_integ(angle, self.ground_cover_ratio))
            return self.inner_share * between_rows + (1 - self.inner_share) * sky_view(angle)

        # Seen from a pitched roof, a part of what isn't roof or row lies below the horizon.
        away = outward(tilt_on_roof)
        ground = min(max(sky_view(tilt_on_roof) - sky_view(tilt), 0), away)
        return View(sky=away - ground, roof=outward(180 - tilt_on_roof), ground=ground)


def sky_view(tilt: float) -> float:
    """The sky's share of the view from an unobstructed plane."""
    return (1 + math.cos(math.radians(tilt))) / 2


def lay_out(
    count: int, area_m2: float, width_m: float, roof: RoofPlane, racks: Racks | None
) -> Layout:
    """Place modules of this area and width on `racks`, or else close to the roof, if they fit."""
    total_m2 = count * area_m2
    densest = (racks and racks.ground_cover_ratio) or 1.0
    if total_m2 / densest > roof.area_m2 * (1 + 1e-9):
        raise InputError(
            f"array.count = {count}: the array doesn't fit its roof. It needs "
            f"{total_m2 / densest:.0f} m² and the roof has {roof.area_m2:.0f} m², which is room "
            f"for {math.floor(roof.area_m2 * densest / area_m2)} of these modules."
        )
    if racks is None:
        return Layout(roof.tilt, roof.azimuth, 1.0, 1, roof.tilt, roof.azimuth)
    ratio = racks.ground_cover_ratio or max(USUAL_GROUND_COVER_RATIO, total_m2 / roof.area_m2)
    rows_of_a_square = round(math.sqrt(total_m2 / ratio) / (width_m / ratio))
    rows = racks.rows or max(min(rows_of_a_square, count), 1)
    return Layout(racks.tilt, racks.azimuth, ratio, rows, roof.tilt, roof.azimuth)


def field_on(
    roof: RoofPlane, layout: Layout, area_m2: float, gap_m: float, wind_exposure: float
) -> Field:
    """The record for modules of this total area. `gap_m` is 0 on racks."""
    rise_m = GAP_LENGTH_M * math.sin(math.radians(roof.tilt))
    field = Field(
        front=layout.front,
        back=layout.back,
        cover=area_m2 / layout.ground_cover_ratio / roof.area_m2 if roof.responds else 0,
        wind_factor=WIND_AT_MODULES * wind_exposure,
        roof_absorptance=1 - roof.solar_reflectance,
        roof_emittance=roof.emittance,
        # EnergyPlus takes the low sky as air.
        roof_sky_view=sky_view(roof.tilt) ** 1.5 if roof.sees_sky else 0,
        gap_m=gap_m,
        stack_m=max(rise_m, gap_m) / 2,
    )
    field.front.from_roof, field.back.from_roof = layout.roof_view
    return field
