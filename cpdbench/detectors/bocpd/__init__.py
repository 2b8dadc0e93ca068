"""Bayesian online change-point detection (Adams and MacKay 2007; Tatyanenko 2024, 2025)."""
