"""Calibrations and forecasts as rows and text."""
