"""From decisions to a plan that explains itself."""
