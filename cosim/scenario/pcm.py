"""A scenario's `[pcm]` section."""

from typing import Annotated, Self

from pydantic import ConfigDict, Field, model_validator

from cosim import catalog
from cosim.catalog.key import Key, Role, SectionDefaults
from cosim.catalog.key_conditions import HAS_MODULES, HAS_PCM, is_set
from cosim.catalog.pcm import ENTHALPY_CURVE_KEYS, MELTING_RANGE_KEYS
from cosim.catalog.plausible import FRACTION, LENGTH_UNITS, Plausible
from cosim.catalog.schema import Fraction, overrides_of


class PcmSection(overrides_of(catalog.Pcm)):  # type: ignore[misc]
    """Phase-change material (PCM) behind each module."""

    model_config = ConfigDict(title="pcm")
    key_defaults = SectionDefaults(Role.CHOICE, requires=(HAS_PCM, HAS_MODULES))

    material: Annotated[
        str,
        Key(
            "material",
            choices={"rt27": "Rubitherm RT27", "rt31": "Rubitherm RT31", "custom": "custom PCM"},
        ),
    ] = "rt27"
    """A catalog name, or "custom"."""
    container: Annotated[
        str, Key("container", choices={"steel-box": "steel box", "copper-tubes": "copper tubes"})
    ] = "steel-box"
    """A catalog name: "steel-box" or "copper-tubes"."""
    thickness_m: Annotated[
        float | None,
        Field(ge=0.001, le=0.3),
        Key("PCM thickness", "m", Plausible(0.001, 0.2, LENGTH_UNITS)),
    ] = None
    """Volume of PCM per m² of module. By default 0.04 in the box, and 0.0032 in the tubes."""
    emittance: Annotated[Fraction | None, Key("emittance", "", FRACTION, role=Role.QUOTED_WORK)] = (
        None
    )
    """Thermal emittance of the container's outer surface. By default that of bare metal; paint has
    about 0.9."""
    solar_absorptance: Annotated[
        Fraction | None, Key("solar absorptance", "", FRACTION, role=Role.QUOTED_WORK)
    ] = None
    """Solar absorptance of the container's outer surface, for the rear irradiance. By default that
    of dull bare metal, 0.62 for the box; bright new zinc or white paint has 0.3 to 0.4."""
    fin_pitch_m: Annotated[
        float | None,
        Field(ge=0.005, le=1),
        Key("fin pitch", "m", Plausible(0.005, 0.6, LENGTH_UNITS)),
    ] = None
    """Distance between aluminium fins across the PCM. By default there are no fins."""
    fin_thickness_m: Annotated[
        float,
        Field(gt=0, le=0.004),
        Key(
            "fin thickness",
            "m",
            Plausible(5e-5, 0.004, LENGTH_UNITS),
            used_when=(is_set("pcm.fin_pitch_m"),),
        ),
    ] = 0.001
    """Thickness of a fin."""

    @model_validator(mode="after")
    def _check_one_melting_model(self) -> Self:
        keys = (*ENTHALPY_CURVE_KEYS, *MELTING_RANGE_KEYS)
        set_keys = [key for key in keys if getattr(self, key) is not None]
        if len(set_keys) > 1 and set_keys[0] in ENTHALPY_CURVE_KEYS:
            raise ValueError(f"{set_keys[0]} and {set_keys[1]} both say how it melts. Give one")
        return self
