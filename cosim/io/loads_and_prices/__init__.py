"""Read files of electric load and of prices, and map them onto the simulated hours."""

from cosim.io.loads_and_prices.load import read_load
from cosim.io.loads_and_prices.prices import read_prices

__all__ = ["read_load", "read_prices"]
