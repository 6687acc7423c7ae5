"""Solar collectors. A default here is an assumption."""

from typing import Self

from pydantic import Field, model_validator

from cosim.catalog.ranges import Life, Price
from cosim.catalog.schema import Positive, Table


class Collector(Table):
    """A solar collector, by its certificate, against the fluid's mean temperature."""

    area_m2: Positive
    """Area of one collector. A PVT takes the area of the module that it is built on."""
    eta0: float = Field(gt=0, lt=0.9)
    """Optical efficiency, with any cells at their maximum power point."""
    a1: float = Field(ge=0.5, le=200)
    """Linear loss coefficient [W/(m² K)]; also called c1 or b1."""
    a2: float = Field(default=0, ge=0, le=1)
    """Quadratic loss coefficient [W/(m² K²)]."""
    a3: float | None = Field(default=None, ge=0, le=50)
    """Rise of `a1` with wind [J/(m³ K)]; also called c3 or b2. Without it, an unglazed collector
    meets the wind as a module does."""
    a4: float | None = Field(default=None, ge=0, le=1)
    """Share of the net long-wave irradiance that is gained; c4. Without it or `b_u`, an unglazed
    collector meets the sky as a module does."""
    a6: float | None = Field(default=None, ge=0, le=0.2)
    """Fall of `eta0` with wind [s/m]; c6."""
    a7: float | None = Field(default=None, ge=0, le=0.2)
    """Fall of `a4` with wind [s/m]."""
    a8: float = Field(default=0, ge=0, le=1e-4)
    """Quartic loss coefficient [W/(m² K⁴)]."""
    b_u: float | None = Field(default=None, ge=0, le=0.25)
    """Relative fall of `eta0` with wind [s/m], in the steady-state form for unglazed collectors.
    It stands for `a4`, `a6` and `a7`."""
    reference_wind_m_s: float | None = Field(default=None, ge=0, le=5)
    """The wind in which `eta0` and `a1` hold. Wind terms need it: 3 for ISO 9806:2017, and 0 for
    ISO 9806:2013 and EN 12975. Otherwise it is 3, or 0 with `b_u`."""
    glazed: bool | None = None
    """Whether a cover over an air gap keeps wind and sky off. It takes 8 % of the light from any
    cells. By default only a collector without cells has one."""
    heat_capacity_j_m2k: Positive = 20000
    """Effective heat capacity."""
    iam_50: float = Field(default=0.9, ge=0.5, le=1)
    """Incidence angle modifier at 50°."""
    iam_diffuse: float = Field(default=0.9, ge=0.3, le=1)
    """Incidence angle modifier for diffuse light."""
    has_cells: bool = True
    """False for a plain collector, which makes no electricity."""
    price_per_m2: Price | None = None
    """Its own price, in place of `economics.pvt_per_m2`."""
    life_years: Life | None = None
    """Its own life, in place of `economics.equipment_life_years`."""

    @property
    def is_glazed(self) -> bool:
        return not self.has_cells if self.glazed is None else self.glazed

    @model_validator(mode="after")
    def _one_form(self) -> Self:
        wind = self.reference_wind_m_s
        if self.b_u is not None and (wind or (self.a4, self.a6, self.a7) != (None, None, None)):
            raise ValueError(
                "a certificate with b_u has no a4, a6 or a7, and its reference_wind_m_s is 0. "
                'For another form, set pvt.collector = "custom"'
            )
        if self.a3 is None and (self.b_u, self.a6, self.a7) != (None, None, None):
            raise ValueError("b_u, a6 and a7 need a3, the rise of the loss with wind; it may be 0")
        if self.a4 is None and self.a7 is not None:
            raise ValueError("a7 needs a4")
        if wind is None and self.b_u is None and (self.a3 or self.a6 or self.a7):
            raise ValueError(
                "wind terms need reference_wind_m_s: 3 for a certificate to ISO 9806:2017, "
                "and 0 for ISO 9806:2013 or EN 12975"
            )
        if wind and self.a3 and self.a1 <= wind * self.a3:
            raise ValueError(
                f"a1 and a3 leave no loss in calm air. Is reference_wind_m_s = {wind:g} right?"
            )
        return self
