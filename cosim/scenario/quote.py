"""The price that is quoted for an option."""

from typing import Annotated

from pydantic import ConfigDict

from cosim.catalog.key import Key, SectionDefaults
from cosim.catalog.plausible import LUMP_SUM, SERVICE_LIFE
from cosim.catalog.schema import InputModel
from cosim.catalog.uncertain import Life, Price


class Quote(InputModel):
    """The keys that an option may have besides the scenario keys that it changes."""

    model_config = ConfigDict(title="option")
    key_defaults = SectionDefaults(simulated=False)

    price: Annotated[Price | None, Key("quote", "¤", LUMP_SUM)] = None
    """A quote for all that the option adds to the baseline."""
    life_years: Annotated[Life | None, Key("life of what is quoted", "years", SERVICE_LIFE)] = None
    """Service life of what is quoted."""
