"""What the service adds to the solver's own inputs and outputs."""
