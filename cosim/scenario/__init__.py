"""Scenario files: their sections and keys, options, sweeps, optimisation and input warnings."""

from cosim.scenario.files import dump, load_scenario, load_study, parse_settings
from cosim.scenario.model import Scenario
from cosim.scenario.study import Study

__all__ = ["Scenario", "Study", "dump", "load_scenario", "load_study", "parse_settings"]
