"""The drift of fractional Brownian motion: estimates, and when to stop observing."""

from cpdbench.signal.drift.continuous import information
from cpdbench.signal.drift.estimates import bayes_normal, bayes_uniform, maximum_likelihood
from cpdbench.signal.drift.stopping import stop_normal, stop_uniform

__all__ = [
    "bayes_normal",
    "bayes_uniform",
    "information",
    "maximum_likelihood",
    "stop_normal",
    "stop_uniform",
]
