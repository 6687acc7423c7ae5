"""Physical models, as plain functions of numbers and records. They don't depend on a scenario.

A *kernel* is a function that numba compiles (`jit.py`). A *record* is a numpy structure that holds
a model's parameters and state (`records.py`). Each field's comment starts with its unit, where
"1" means dimensionless. Temperatures are in °C.
"""
