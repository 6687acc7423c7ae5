"""Build the records of `cosim.physics` from datasheets and certificates; PV loss models."""
