"""Shifts of the mean in Gaussian noise of unknown variance, by Student's t."""
