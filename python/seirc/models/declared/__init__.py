"""Models stated as flows: from what a user writes to the tables that both engines run."""
