"""Reproduce published studies. Each has a module whose `compare` yields its figures beside ours."""

from collections.abc import Callable, Iterator, Mapping
from types import MappingProxyType

from cosim.validation.published import (
    cool_roof,
    economics,
    monitored_plant,
    pcm_cooling,
    pcm_melting,
    pvt,
    spray,
    stand_off,
    vented_cavity,
)
from cosim.validation.published.reproduced_figure import ReproducedFigure

STUDIES: Mapping[str, Callable[[], Iterator[ReproducedFigure]]] = MappingProxyType(
    {
        "cool-roof": cool_roof.compare,
        "pcm": pcm_cooling.compare,
        "melting": pcm_melting.compare,
        "plant": monitored_plant.compare,
        "cavity": vented_cavity.compare,
        "stand-off": stand_off.compare,
        "spray": spray.compare,
        "pvt": pvt.compare,
        "economics": economics.compare,
    }
)
"""The studies by the names that `cosim reproduce` takes."""
