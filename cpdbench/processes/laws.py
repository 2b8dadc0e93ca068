"""Independent values from one law."""

from abc import abstractmethod
from typing import Annotated, Self

from numpy import ndarray
from numpy.random import Generator
from pydantic import Field, model_validator

from cpdbench.arrays import Floats
from cpdbench.errors import InputError
from cpdbench.parameters import NonNegative, Number, Positive
from cpdbench.processes.base import Process

Shape = tuple[int, int]


class Law(Process):
    @abstractmethod
    def sample(self, rng: Generator, shape: Shape) -> ndarray: ...

    def draw(self, rng: Generator, runs: int, start: int, stop: int) -> Floats:
        return self.sample(rng, (runs, stop - start)).astype(float, copy=False)

    @property
    def extends(self) -> bool:
        return True


class Normal(Law):
    """Gaussian values."""

    kind = "normal"
    mean: Number = 0.0
    sd: NonNegative = 1.0

    def sample(self, rng: Generator, shape: Shape) -> ndarray:
        values = rng.standard_normal(shape)  # a tighter loop than `rng.normal`
        if (self.mean, self.sd) != (0, 1):
            values *= self.sd
            values += self.mean
        return values


class Exponential(Law):
    """Exponential values with mean 1 / rate."""

    kind = "exponential"
    rate: Positive = 1.0

    def sample(self, rng: Generator, shape: Shape) -> ndarray:
        return rng.standard_exponential(shape) / self.rate


class Uniform(Law):
    """Uniform values between low and high."""

    kind = "uniform"
    low: Number = 0.0
    high: Number = 1.0

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        if self.high <= self.low:
            raise InputError(f"should be above low ({self.low:g}), not {self.high:g}", "high")
        return self

    def sample(self, rng: Generator, shape: Shape) -> ndarray:
        return self.low + (self.high - self.low) * rng.random(shape)


class Weibull(Law):
    """Weibull values; shape 1 is exponential with mean `scale`."""

    kind = "weibull"
    shape: Positive
    scale: Positive = 1.0

    def sample(self, rng: Generator, shape: Shape) -> ndarray:
        return self.scale * rng.standard_exponential(shape) ** (1 / self.shape)


class Beta(Law):
    """Beta values with mean a / (a + b)."""

    kind = "beta"
    a: Positive
    b: Positive

    def sample(self, rng: Generator, shape: Shape) -> ndarray:
        return rng.beta(self.a, self.b, shape)


class Gamma(Law):
    """Gamma values with mean shape * scale."""

    kind = "gamma"
    shape: Positive
    scale: Positive = 1.0

    def sample(self, rng: Generator, shape: Shape) -> ndarray:
        return rng.gamma(self.shape, self.scale, shape)


class Lognormal(Law):
    """Values whose logarithm is normal with mean mu and sd sigma."""

    kind = "lognormal"
    mu: Number = 0.0
    sigma: Positive = 1.0

    def sample(self, rng: Generator, shape: Shape) -> ndarray:
        return rng.lognormal(self.mu, self.sigma, shape)


class Student(Law):
    """Student's t, times scale, plus location."""

    kind = "student"
    df: Positive
    location: Number = 0.0
    scale: Positive = 1.0

    def sample(self, rng: Generator, shape: Shape) -> ndarray:
        return self.location + self.scale * rng.standard_t(self.df, shape)


class Cauchy(Law):
    """Standard Cauchy values, times scale, plus location."""

    kind = "cauchy"
    location: Number = 0.0
    scale: Positive = 1.0

    def sample(self, rng: Generator, shape: Shape) -> ndarray:
        return self.location + self.scale * rng.standard_cauchy(shape)


class Poisson(Law):
    """Counts with mean `rate`."""

    kind = "poisson"
    rate: Annotated[Positive, Field(le=1e18)] = 1.0

    def sample(self, rng: Generator, shape: Shape) -> ndarray:
        return rng.poisson(self.rate, shape)


class Bernoulli(Law):
    """1 with probability p, else 0."""

    kind = "bernoulli"
    p: Annotated[NonNegative, Field(le=1)] = 0.5

    def sample(self, rng: Generator, shape: Shape) -> ndarray:
        return rng.random(shape) < self.p
