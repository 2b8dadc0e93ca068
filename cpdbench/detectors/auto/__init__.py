"""The default method, for a series of which nothing is known."""

from cpdbench.detectors.auto.method import Auto

__all__ = ["Auto"]
