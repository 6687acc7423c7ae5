"""The shared library in every FMU: the physics kernels as machine code, and C for FMI and I/O."""
