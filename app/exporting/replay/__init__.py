"""Simulations and backtests as JSON, rows, text, workbooks and a picture."""
