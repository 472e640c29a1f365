import os
import sys

HERE = os.path.dirname(os.path.abspath(__file__))
sys.path.insert(0, HERE)
if sys.version_info[0] == 2:
    sys.path.insert(0, os.path.join(os.path.dirname(HERE), "lib"))
# The matrices here are too small to gain from threads.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


def pytest_configure(config):
    config.addinivalue_line("markers", "simulation: measures a bias or a coverage on many surfaces")
