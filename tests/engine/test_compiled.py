import os
import subprocess
import sys

OUTER = """
from cpdbench.compiled import kernel
from inner import step

@kernel()
def twice():
    return 2 * step()

print(twice(), sum(twice.stats.cache_hits.values()))
"""
INNER = "from cpdbench.compiled import kernel\n@kernel()\ndef step():\n    return {}\n"


def value_and_cache_hits(folder, **environment):
    command = [sys.executable, "-B", folder / "outer.py"]
    return subprocess.check_output(command, text=True, env=os.environ | environment).split()


def test_a_kernel_is_cached_until_one_that_it_calls_is_edited(tmp_path):
    (tmp_path / "outer.py").write_text(OUTER)
    (tmp_path / "inner.py").write_text(INNER.format(1))
    assert value_and_cache_hits(tmp_path) == ["2", "0"]
    assert value_and_cache_hits(tmp_path) == ["2", "1"]
    (tmp_path / "inner.py").write_text(INNER.format(5))
    assert value_and_cache_hits(tmp_path) == ["10", "0"]


def test_kernels_run_where_no_cache_can_be_written(tmp_path):
    """Files in the place of the folders stop even root."""
    (tmp_path / "outer.py").write_text(OUTER)
    (tmp_path / "inner.py").write_text(INNER.format(1))
    (tmp_path / "__pycache__").touch()
    nowhere = dict.fromkeys(["HOME", "XDG_CACHE_HOME"], str(tmp_path / "inner.py"))
    assert value_and_cache_hits(tmp_path, **nowhere, NUMBA_CACHE_DIR="") == ["2", "0"]
