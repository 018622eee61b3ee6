"""Scenario files. docs/scenarios.md states the format."""

from .scenario import Scenario, load_scenario

__all__ = ["Scenario", "load_scenario"]
