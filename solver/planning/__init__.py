"""Picks the algorithm, and takes today's facings as the baseline."""
