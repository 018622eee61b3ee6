"""What fits and forecasts share: the counts, how they are reported, and what they say of a model."""
