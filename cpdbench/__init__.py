"""Compare change-point detectors at equal false-alarm level.

The supported interface is `run`, `detector`, the errors below and `cpdbench.signal`.
"""

from cpdbench.api import detector, run
from cpdbench.errors import CpdbenchWarning, InputError, RunError
from cpdbench.version import __version__

__all__ = ["CpdbenchWarning", "InputError", "RunError", "__version__", "detector", "run"]
