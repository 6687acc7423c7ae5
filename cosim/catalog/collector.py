"""Solar thermal and PVT collectors. A default here is an assumption."""

from typing import Annotated, Self

from pydantic import ConfigDict, Field, model_validator

from cosim.catalog.key import Key
from cosim.catalog.plausible import FRACTION, IN_PERCENT, PVT_PRICE, Plausible, typed_in
from cosim.catalog.prices import product_life, product_price
from cosim.catalog.schema import InputModel, Positive
from cosim.catalog.uncertain import Life, Price


class Collector(InputModel):
    """A collector, by the coefficients of its ISO 9806 certificate (mean fluid temperature)."""

    model_config = ConfigDict(title="collector")

    area_m2: Annotated[Positive, Key("area", "m²", Plausible(0.2, 30))]
    """Area of one collector. A PVT collector takes the area of the module that it is built on."""
    eta0: Annotated[
        float,
        Field(gt=0, lt=0.9),
        Key("optical efficiency", "", Plausible(0.1, 0.9, (IN_PERCENT,))),
    ]
    """Optical (zero-loss) efficiency, with any cells at their maximum power point."""
    a1: Annotated[float, Field(ge=0.5, le=200), Key("loss coefficient", "W/(m² K)")]
    """Linear heat loss coefficient; also called c1 or b1."""
    a2: Annotated[float, Field(ge=0, le=1), Key("quadratic loss coefficient", "W/(m² K²)")] = 0
    """Quadratic heat loss coefficient."""
    a3: Annotated[float | None, Field(ge=0, le=50), Key("wind coefficient", "J/(m³ K)")] = None
    """Wind dependence of `a1`; also called c3 or b2. Without it, an unglazed collector has the
    wind convection of a PV module."""
    a4: Annotated[float | None, Field(ge=0, le=1), Key("long-wave coefficient")] = None
    """Fraction of the net long-wave irradiance that is gained; also called c4. Without it or
    `b_u`, an unglazed collector radiates to the sky as a PV module does."""
    a6: Annotated[
        float | None, Field(ge=0, le=0.2), Key("wind dependence of the optical efficiency", "s/m")
    ] = None
    """Decrease of `eta0` with wind speed; also called c6."""
    a7: Annotated[
        float | None, Field(ge=0, le=0.2), Key("wind dependence of the long-wave gain", "s/m")
    ] = None
    """Decrease of `a4` with wind speed."""
    a8: Annotated[float, Field(ge=0, le=1e-4), Key("radiation loss coefficient", "W/(m² K⁴)")] = 0
    """Fourth-order (radiation) heat loss coefficient."""
    b_u: Annotated[
        float | None, Field(ge=0, le=0.25), Key("relative wind dependence of the efficiency", "s/m")
    ] = None
    """Relative decrease of `eta0` with wind speed, in the steady-state form for unglazed
    collectors. It replaces `a4`, `a6` and `a7`."""
    reference_wind_m_s: Annotated[
        float | None, Field(ge=0, le=5), Key("reference wind speed", "m/s")
    ] = None
    """The wind speed at which `eta0` and `a1` hold. The wind coefficients need it: 3 for
    ISO 9806:2017, and 0 for ISO 9806:2013 and EN 12975. Otherwise it is 3, or 0 with `b_u`."""
    glazed: Annotated[bool | None, Key("glazed")] = None
    """Whether a glass cover over an air gap shields the absorber from wind and sky. It takes 8 % of
    the irradiance from any cells. By default only a collector without cells is glazed."""
    heat_capacity_j_m2k: Annotated[
        Positive,
        Key("heat capacity", "J/(m² K)", Plausible(500, 5e5, (typed_in("kJ/(m² K)", 1000),))),
    ] = 20000
    """Effective heat capacity."""
    iam_50: Annotated[
        float, Field(ge=0.5, le=1), Key("incidence angle modifier at 50°", "", FRACTION)
    ] = 0.9
    """Incidence angle modifier for beam irradiance at 50°."""
    iam_diffuse: Annotated[
        float, Field(ge=0.3, le=1), Key("diffuse incidence angle modifier", "", FRACTION)
    ] = 0.9
    """Incidence angle modifier for diffuse irradiance."""
    has_cells: Annotated[bool, Key("has cells")] = True
    """False for a solar thermal collector, which makes no electricity."""
    price_per_m2: Annotated[
        Price | None,
        product_price("price of the PVT collectors", "¤/m²", PVT_PRICE, "economics.pvt_per_m2"),
    ] = None
    """This collector's price, in place of `economics.pvt_per_m2`."""
    life_years: Annotated[
        Life | None, product_life("life of the PVT collectors", "economics.equipment_life_years")
    ] = None
    """This collector's service life, in place of `economics.equipment_life_years`."""

    @property
    def is_glazed(self) -> bool:
        """`glazed`, or its default."""
        return not self.has_cells if self.glazed is None else self.glazed

    @model_validator(mode="after")
    def _check_certificate(self) -> Self:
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
