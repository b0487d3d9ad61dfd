"""Demand parameters from daily sales: arrays in, estimates out. See docs/calibration.md."""
