"""Read and convert a user's EnergyPlus model, and prepare it for the coupling."""
