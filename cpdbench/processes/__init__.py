"""Laws, signals and scenarios. A new process is a class and a line in `PROCESSES`."""

from typing import TYPE_CHECKING

from cpdbench.registry import Registry

if TYPE_CHECKING:
    from cpdbench.processes.base import Process

PROCESSES: "Registry[Process]" = Registry(
    "process",
    "process",
    __name__,
    {
        "normal": "laws:Normal",
        "exponential": "laws:Exponential",
        "uniform": "laws:Uniform",
        "weibull": "laws:Weibull",
        "beta": "laws:Beta",
        "gamma": "laws:Gamma",
        "lognormal": "laws:Lognormal",
        "student": "laws:Student",
        "cauchy": "laws:Cauchy",
        "poisson": "laws:Poisson",
        "bernoulli": "laws:Bernoulli",
        "sinusoid": "sinusoid:Sinusoid",
        "fgn": "fgn:Fgn",
        "arma": "arma:Arma",
        "garch": "garch:Garch",
        "trend": "trend:Trend",
        "seasonal": "seasonal:Seasonal",
        "resample": "resample:Resample",
    },
)
