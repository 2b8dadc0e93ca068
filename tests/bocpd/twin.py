"""BOCPD the slow and obvious way: predictive densities, and a second filter alongside."""

from copy import copy

import numpy as np
from scipy.special import gammaln, logsumexp, ndtri


def student(x, mu, k, a, b):
    spread = 2 * b * (k + 1) / k
    peak = gammaln(a + 0.5) - gammaln(a) - np.log(np.pi * spread) / 2
    return peak - (a + 0.5) * np.log1p((x - mu) ** 2 / spread)


class Conjugate:
    """`runs` has a column of parameters for each run length."""

    def __init__(self, prior):
        self.prior = self.runs = np.array(prior)[:, None]

    def absorb(self, x):
        densities = self.density(x, *self.runs)
        self.runs = np.hstack([self.prior, self.update(x, *self.runs)])
        return densities


class Gaussian(Conjugate):
    density = staticmethod(student)

    def __init__(self, y, legacy):
        super().__init__([y.mean(), len(y), len(y) / 2, len(y) * y.var() / 2])
        self.extra = 1 if legacy else 2

    def update(self, x, mu, k, a, b):
        return (k * mu + x) / (k + 1), k + 1, a + 0.5, b + k * (x - mu) ** 2 / (2 * k + self.extra)


class Exponential(Conjugate):
    def __init__(self, y):
        super().__init__([len(y), y.sum()])

    def density(self, x, a, b):
        if x < 0 or b[0] <= 0:
            return np.full(len(a), -np.inf)
        return np.log(a / b) - (a + 1) * np.log1p(x / b)

    def update(self, x, a, b):
        return a + 1, b + max(x, 0)


class General:
    """A run's density is the gain in its marginal likelihood, which is computed afresh."""

    def __init__(self, y):
        self.learned, self.values = len(y), list(y)
        self.mean, self.squares = y.mean(), len(y) * y.var()
        self.scores = np.empty((0, 2, 2))  # step, member, power
        self.evidence = np.zeros(0)

    def by_rank(self, x):
        everything = np.array([*self.values, x])
        shares = np.array([np.mean(everything < x), np.mean(everything <= x)])
        ends = np.clip(ndtri(shares), -40, 40)
        density = np.exp(-(ends**2) / 2) / np.sqrt(2 * np.pi)
        return np.r_[0, 1] - np.diff([density, ends * density])[:, 0] / np.diff(shares)

    def by_size(self, x):
        n = len(self.values)
        older = np.array(self.values[: max(self.learned, n // 2)])
        kurtosis = np.mean((older - older.mean()) ** 4) / older.var() ** 2
        size = np.clip((x - self.mean) / np.sqrt(self.squares / (n - 3) * (1 + 1 / n)), -7, 7)
        reach = 7 * np.sqrt(self.squares / n)
        error = np.clip(x - self.mean, -reach, reach)
        self.mean += error / (n + 1)
        self.squares += error**2 * n / (n + 1)
        return np.array([size, size**2]), min(len(older) / 50, 1) * min(2 / (kurtosis - 1), 1)

    def absorb(self, x):
        ranked, (sized, trust) = self.by_rank(x), self.by_size(x)
        self.values.append(x)
        self.scores = np.r_[[[ranked, trust * sized + (1 - trust) * ranked]], self.scores]
        sums, squares = np.cumsum(self.scores, axis=0).transpose(2, 0, 1)
        n, k, a = np.arange(1, len(sums) + 1)[:, None], np.array([1, 8]), np.array([2, 8])
        b = a + (squares - sums**2 / (k + n)) / 2
        changed = gammaln(a + n / 2) - gammaln(a) + a * np.log(a) - (a + n / 2) * np.log(b)
        ranks, sizes = (changed + np.log(k / (k + n)) / 2 + squares / 2).T
        evidence = np.logaddexp(ranks, np.minimum(sizes, ranks + 12)) - np.log(2)
        evidence[-1] = 0
        gained, self.evidence = evidence - np.r_[0, self.evidence], evidence
        return gained


def learn(method, y):
    if method.model == "general":
        return General(y)
    candidates = {"gaussian": Gaussian(y, method.variance_update == "legacy")}
    candidates["exponential"] = Exponential(y)
    if method.model != "heuristic":
        return candidates[method.model]
    return max(candidates.values(), key=lambda model: sum(copy(model).absorb(x)[0] for x in y))


class Filter:
    def __init__(self, method, series, start):
        self.method, self.series, self.start = method, series, start
        self.p, self.log_p, self.before = None, np.zeros(1), np.nan

    def absorb(self, t):
        """The statistic at t."""
        learned = self.start + self.method.learn
        if t < learned:
            return np.nan
        if t == learned:
            self.model = learn(self.method, self.series[self.start : learned])
        joint = self.log_p + self.model.absorb(self.series[t])
        self.impossible = joint.max() == -np.inf
        if self.impossible:
            self.log_p = np.r_[0, joint]
        else:
            hazard = self.method.hazard
            self.log_p = np.r_[np.log(hazard), np.log1p(-hazard) + joint - logsumexp(joint)]
        self.p = np.exp(self.log_p)
        if self.method.rule == "threshold":
            return self.p[-1]
        now = self.p[-1] if self.method.rule == "drop" else self.p.argmax()
        fall, self.before = self.before - now, now
        return fall

    def change_point(self, t, alarm):
        if self.impossible:
            return t + 1
        if self.method.localiser == "none":
            return t
        if self.method.localiser == "mode":
            return t + 1 - self.p[:-1].argmax()
        mass = np.cumsum(np.exp(self.log_p[t - alarm : -1] - self.log_p[t - alarm : -1].max()))
        return alarm + 1 - np.searchsorted(mass, mass[-1] / 2)


class Watcher:
    """A filter with its alarms and restarts."""

    def __init__(self, method, series, start, threshold):
        self.method, self.series, self.threshold = method, series, threshold
        self.filter, self.alarm = Filter(method, series, start), None

    def absorb(self, t, last):
        """The event that t completes, if any."""
        self.statistic = self.filter.absorb(t)
        below = self.method.rule == "threshold"
        crossed = self.statistic < self.threshold if below else self.statistic >= self.threshold
        if self.alarm is None and crossed:
            self.alarm = t
        if self.alarm is None or (t < self.alarm + self.method.wait and not last):
            return None
        point = self.filter.change_point(t, self.alarm)
        event = self.alarm, self.alarm if self.method.localiser == "none" else point
        self.filter, self.alarm = Filter(self.method, self.series, point + self.method.skip), None
        for stored in range(point, t + 1):
            self.filter.absorb(stored)
        return event


def run(method, series, threshold=np.nan):
    """The events, and the statistic along the way."""
    main, spare = Watcher(method, series, 0, threshold), None
    spare_threshold = np.nan if method.model == "general" else threshold
    events, path = [], []
    for t in range(len(series)):
        event = main.absorb(t, t == len(series) - 1)
        path.append(main.statistic)
        if event:
            events.append(event)
            spare = None
        if method.window is None or main.alarm is not None:
            continue
        end = max(main.filter.start + method.window, t + 1)
        if spare is None and t >= end - method.overlap:
            spare, fed = (
                Watcher(method, series, end - method.overlap, spare_threshold),
                end - method.overlap,
            )
        while spare and fed <= t:
            spare.absorb(fed, fed == end - 1)
            fed += 1
        if t == end - 1:
            main, spare = spare, None
            main.threshold = threshold
    return events, np.array(path)
