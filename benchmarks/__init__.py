"""Measurements of speed and accuracy. docs/performance.md gives the commands and the current figures."""
