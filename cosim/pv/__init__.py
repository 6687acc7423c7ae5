"""From datasheets and certificates to the records of `cosim.physics`."""
