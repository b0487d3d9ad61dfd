"""The shelf: algorithms that pick one option of the profit table for each item."""
