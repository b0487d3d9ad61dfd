"""Replays a sales history, with each way of ordering in a shop of its own."""
