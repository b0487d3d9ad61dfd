"""Matches the columns of a header to fields."""
