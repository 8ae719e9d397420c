import os
import sys
from pathlib import Path

# Two test workers fill two cores, and kernels must come from this environment.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
os.environ["PATH"] = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"

import matplotlib
import pytest
from hypothesis import settings

matplotlib.use("agg")
settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=30, database=None)
settings.load_profile("seeded")


def pytest_addoption(parser):
    parser.addoption("--seed", type=int, help="run the chapters with this seed in place of theirs")


@pytest.fixture(scope="session")
def lab_file():
    """Return a function from a public laboratory file's name to its path."""
    from neurolib.recordings import _files

    def find(name):
        if not (os.environ.get("DOWNLOAD_LAB_DATA") or _files.at_hand(name)):
            pytest.skip("set DOWNLOAD_LAB_DATA=1, or LAB_DATA_DIR to a folder of the public files")
        return _files.lab_file(name)

    return find


@pytest.fixture(scope="session")
def seed(request):
    return request.config.getoption("--seed")
