"""A scenario's `[pcm]`."""

from typing import Self

from pydantic import ConfigDict, Field, model_validator

from cosim import catalog
from cosim.catalog.pcm import CURVE_KEYS, RANGE_KEYS
from cosim.catalog.schema import Fraction, overrides_of


class PcmLayer(overrides_of(catalog.Pcm)):  # type: ignore[misc]
    """Phase-change material behind each module, with `array.cooling = "pcm"`."""

    model_config = ConfigDict(title="pcm")

    material: str = "rt27"
    """A catalog name or "custom"."""
    container: str = "steel-box"
    """A catalog name: "steel-box" or "copper-tubes"."""
    thickness_m: float | None = Field(default=None, ge=0.001, le=0.3)
    """Volume of PCM for each m² of module. By default 0.04 in the box and 0.0032 in tubes."""
    emittance: Fraction | None = None
    """Of the container's outside. By default bare metal; paint has about 0.9."""
    solar_absorptance: Fraction | None = None
    """Of the container's outside, for light from the roof. By default dull bare metal, 0.62 for the
    box; bright new zinc or white paint has 0.3 to 0.4."""
    fin_pitch_m: float | None = Field(default=None, ge=0.005, le=1)
    """Distance between aluminium fins across the PCM. By default there are none."""
    fin_thickness_m: float = Field(default=0.001, gt=0, le=0.004)
    """Thickness of a fin."""

    @model_validator(mode="after")
    def _melts_one_way(self) -> Self:
        given = [key for key in (*CURVE_KEYS, *RANGE_KEYS) if getattr(self, key) is not None]
        if len(given) > 1 and given[0] in CURVE_KEYS:
            raise ValueError(f"{given[0]} and {given[1]} both say how it melts. Give one")
        return self
