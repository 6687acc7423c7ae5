"""The building engines, EnergyPlus and a mock of it, behind one interface."""
