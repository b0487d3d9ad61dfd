"""Builds the solver's requests from JSON, or from files and the options for reading them."""
