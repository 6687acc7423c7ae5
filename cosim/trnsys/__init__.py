"""Type 3157 (Python) components and printer files for TRNSYS. None has been run inside TRNSYS."""
