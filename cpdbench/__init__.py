"""Compare change-point detectors at equal false-alarm level.

The supported interface is `run`, `detector`, the errors below and `cpdbench.signal`.
"""

from cpdbench.api import detector, run
from cpdbench.errors import CpdbenchWarning, InputError, RunError

__version__ = "1.0.0"
__all__ = ["CpdbenchWarning", "InputError", "RunError", "__version__", "detector", "run"]
