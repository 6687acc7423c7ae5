"""Read each weather format into unchecked rows. `cosim.weather` then checks and repairs them."""
