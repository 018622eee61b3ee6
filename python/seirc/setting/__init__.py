"""The circumstances of a run: who is there, what is done, and what a sweep may vary."""
