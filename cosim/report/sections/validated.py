"""The model's validation, in brief. A test holds the README and the manual to these figures."""

from typing import NamedTuple


class Check(NamedTuple):
    what: str
    against: str
    found: str
    cooling: str = ""
    """The cooling measure that it is about, if any."""


CHECKS = (
    Check(
        "Light on the modules",
        "Radiance, in thirteen scenes",
        "Front within 1.3 %, rear within 3.7 %",
    ),
    Check(
        "Module temperature",
        "Measurements on nine sites",
        "Error 6 % below that of Fuentes' model, or 1 % with each site left out of the fit",
    ),
    Check("Yearly energy", "A monitored plant, with 4.5 % DC losses", "1.8 % low"),
    Check(
        "Bills, net present value and cost of a kWh", "SAM, on seven tariffs", "Equal to 0.001 %"
    ),
    Check("Mean cooling by a PCM box", "A measured 5.5 K", "3.4 K: too low", "pcm"),
    Check("Heat from an unglazed PVT", "Four measured days", "7 % high", "pvt"),
    Check(
        "Yearly heat from collectors",
        "A T*SOL study",
        "PVT -16 to +1 %; flat plates 22 to 28 % high",
        "pvt",
    ),
)
