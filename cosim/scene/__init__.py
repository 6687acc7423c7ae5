"""Roofs, the modules on them, and their light."""
