import os
from pathlib import Path

import pytest
from click.testing import CliRunner

from cpdbench.cli import main


@pytest.fixture(autouse=True, scope="session")
def private_cache(tmp_path_factory):
    os.environ["CPDBENCH_CACHE"] = str(tmp_path_factory.mktemp("cache"))


@pytest.fixture(scope="session")
def data_folder():
    """Other people's files, which the project reads in place."""
    folder = os.environ.get("CPDBENCH_DATA")
    if not folder or not Path(folder).is_dir():
        pytest.skip("CPDBENCH_DATA does not name the folder of annotated series and result tables")
    return Path(folder)


@pytest.fixture
def cli(tmp_path, monkeypatch):
    """Runs the command line in an empty folder. A traceback fails the test."""
    monkeypatch.chdir(tmp_path)

    def invoke(*arguments, stdin=None):
        words = [str(argument) for argument in arguments]
        return CliRunner().invoke(main, words, input=stdin, catch_exceptions=False)

    return invoke
