import json
from functools import cache

import numpy as np
import pytest

import cpdbench
from cpdbench.detectors.build import build_method


@pytest.fixture(scope="session")
def trained_entry(tmp_path_factory):
    """A case's keywords, with a model's file if its method has to be trained."""

    @cache
    def train(entry_text):
        entry = json.loads(entry_text)
        method = build_method(entry)
        if not method.needs_training:
            return entry
        rng = np.random.default_rng(1000)
        start = rng.integers(80, 140, size=(40, 1))
        changed = (start <= np.arange(200)) & (np.arange(200) < start + 30)
        block = rng.standard_normal(changed.shape) + rng.uniform(2, 5, size=(40, 1)) * changed
        path = tmp_path_factory.mktemp("models") / "model.json"
        path.write_text(json.dumps(method.train([(block, changed)], (1.0, 1.0))))
        return {**entry, "trained": str(path)}

    return lambda case: train(json.dumps(case.entry))


@pytest.fixture
def entry(case, trained_entry):
    return trained_entry(case)


@pytest.fixture
def method(entry):
    return build_method(entry)


@pytest.fixture
def detector(case, entry):
    return cpdbench.detector(**entry, threshold=case.threshold)


@pytest.fixture
def skipping(case, entry):
    return cpdbench.detector(**entry, threshold=case.threshold, skip_gaps=True)
