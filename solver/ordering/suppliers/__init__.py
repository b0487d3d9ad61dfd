"""A supplier's whole order, under its minimum, its limit and its fee."""
