"""Calibrate parameters from lab files and field readings."""
