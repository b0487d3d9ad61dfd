"""Chooses an order by playing each candidate through the same coming days."""
