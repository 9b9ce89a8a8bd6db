"""Soil laws as pure NumPy: compression, permeability, strength, mixtures and presets."""
