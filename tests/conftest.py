import os

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # the tests run in parallel

import pytest
from hypothesis import settings

from weightfn.cli import main

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")


@pytest.fixture
def run(capsys):
    """The command line: gives its status, standard output and standard error."""

    def command(words, *more):
        return main([*words.split(), *map(str, more)]), *capsys.readouterr()

    return command
