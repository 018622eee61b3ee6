"""`solve`, `simulate` and `sweep`: from a model and its setting to the compiled core, and back."""
