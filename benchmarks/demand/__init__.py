"""Calibration and the forecast: their accuracy and their speed."""
