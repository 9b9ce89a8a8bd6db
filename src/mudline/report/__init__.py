"""Figures and pages, shared by files, notebooks and the web app."""
