"""Bounds far above real use, so that a slip is refused at once. docs/running.md lists them."""

CONFIG_BYTES = 1_000_000
CONFIG_DEPTH = 32
#: Values in a config, with every alias counted as a copy.
CONFIG_VALUES = 200_000
#: Scenarios, or detectors, once their sweeps are expanded.
SWEEP = 10_000
#: Combinations of scenario, detector and level.
CELLS = 200_000
LENGTH = 100_000_000
RUNS = 100_000_000
ARL = 10_000_000
#: Values pooled into one precision-recall area; later realisations do not enter it.
AREA_VALUES = 2**23
