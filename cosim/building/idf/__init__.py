"""Read, convert, inspect and attach to a user's EnergyPlus model."""
