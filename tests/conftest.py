import os
import sys

import pytest

HERE = os.path.dirname(os.path.abspath(__file__))
sys.path.insert(0, HERE)
if sys.version_info[0] == 2:
    sys.path.insert(0, os.path.join(os.path.dirname(HERE), "lib"))
# The matrices here are too small to gain from threads.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


def pytest_configure(config):
    config.addinivalue_line("markers", "simulation: measures a bias or a coverage on many surfaces")


@pytest.fixture
def gwyddion3():
    """The program of Gwyddion 3 that ACFCORR_GWYDDION3 names."""
    if not os.environ.get("ACFCORR_GWYDDION3"):
        pytest.skip("set ACFCORR_GWYDDION3 to the path of a gwyddion3 program")
    return os.environ["ACFCORR_GWYDDION3"]
