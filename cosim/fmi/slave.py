"""The names that the FMUs of release a0beea3 import. This module's path must not change."""

from cosim._compat.pythonfmu_slave import KEEP_ALIVE, Slave

__all__ = ["KEEP_ALIVE", "Slave"]
