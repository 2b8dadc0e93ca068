"""Detection by singular spectrum analysis, after Kononykhin (2022)."""
