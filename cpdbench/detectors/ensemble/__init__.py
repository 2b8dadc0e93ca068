"""Detectors that are trained on labelled series."""
