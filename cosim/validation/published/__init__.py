"""Reproduce published studies. Each has a module whose `compare` yields its figures beside ours."""

from collections.abc import Callable, Iterator, Mapping
from types import MappingProxyType

from cosim.validation.published import (
    cavity,
    cool_roof,
    economics,
    melting,
    pcm,
    plant,
    pvt,
    spray,
    stand_off,
)
from cosim.validation.published.check import ReproducedFigure

STUDIES: Mapping[str, Callable[[], Iterator[ReproducedFigure]]] = MappingProxyType(
    {
        "cool-roof": cool_roof.compare,
        "pcm": pcm.compare,
        "melting": melting.compare,
        "plant": plant.compare,
        "cavity": cavity.compare,
        "stand-off": stand_off.compare,
        "spray": spray.compare,
        "pvt": pvt.compare,
        "economics": economics.compare,
    }
)
"""The studies by the names that `cosim reproduce` takes."""
