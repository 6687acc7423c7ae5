"""Roof coatings. A default here is an assumption."""

from typing import Annotated

from pydantic import ConfigDict, Field

from cosim.catalog.key import Key, Role
from cosim.catalog.key_conditions import HAS_COATING, one_of
from cosim.catalog.plausible import COATING_PRICE, FRACTION, LENGTH_UNITS, Plausible
from cosim.catalog.prices import product_life, product_price
from cosim.catalog.schema import InputModel, Positive
from cosim.catalog.uncertain import Life, Price


class Coating(InputModel):
    """The outermost layer of a roof."""

    model_config = ConfigDict(title="coating")

    solar_reflectance: Annotated[
        float, Field(ge=0, le=0.99), Key("solar reflectance", "", FRACTION)
    ]
    """Initial solar reflectance of the roof. It is also the albedo under the array."""
    emittance: Annotated[float, Field(ge=0.01, le=0.99), Key("emittance", "", FRACTION)] = 0.9
    """Thermal (long-wave) emittance."""
    thickness_m: Annotated[
        float,
        Field(ge=0, le=0.1),
        Key("coating thickness", "m", Plausible(1e-5, 0.06, LENGTH_UNITS)),
    ] = 0.002
    """Dry film thickness. At 0 no layer is added, and the roof's top layer takes the
    reflectance."""
    conductivity_w_mk: Annotated[Positive, Key("conductivity", "W/(m K)", Plausible(0.01, 400))] = (
        0.27
    )
    """Thermal conductivity of the coating."""
    aged_reflectance: Annotated[
        float | None,
        Field(ge=0, le=0.99),
        Key(
            "aged reflectance",
            "",
            FRACTION,
            role=Role.NEUTRAL,
            simulated=False,
            requires=(HAS_COATING,),
            used_when=(one_of("roof.ageing", True),),
        ),
    ] = None
    """Rated solar reflectance after three years. By default it follows from the formula of
    California's Title 24."""
    price_per_m2: Annotated[
        Price | None,
        product_price("price of the coating", "¤/m²", COATING_PRICE, "economics.coating_per_m2"),
    ] = None
    """This coating's price, in place of `economics.coating_per_m2`."""
    life_years: Annotated[
        Life | None, product_life("life of the coating", "economics.coating_life_years")
    ] = None
    """This coating's service life, in place of `economics.coating_life_years`."""
