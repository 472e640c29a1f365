"""Find numpy and scipy for pygwy's Python, or explain what is missing or too old."""

from __future__ import absolute_import

import os
import re
import sys

from ..common.text import to_text
from ..core.errors import AcfError

# `acfcorr install` puts numpy and scipy here, beside the package, if pygwy's Python lacks them.
PRIVATE_FOLDER = "acfcorr-packages"
# `acfcorr install` writes the path of its Python 3 into this file, inside the package.
PYTHON3_NOTE = "python3.txt"
# The last releases for Python 2.7, and the oldest on which the tests have passed.
NEWEST = ("numpy==1.16.6", "scipy==1.2.3")
OLDEST = (("numpy", (1, 14)), ("scipy", (1, 0)))
# pygwy's functions changed in 2.47, and its way of running a module in 2.48.
OLDEST_GWYDDION = (2, 48)
TOO_OLD = "acfcorr needs Gwyddion %d.%d or later, so please update this one" % OLDEST_GWYDDION


def version_numbers(version):
    # type: (str) -> tuple[int, ...]
    """The major and the minor number of a version."""
    return tuple(int(number) for number in re.findall(r"\d+", version)[:2])


def use_private_packages():
    # type: () -> None
    """Make the private numpy and scipy importable, if there are any."""
    package = os.path.dirname(os.path.dirname(os.path.abspath(__file__)))
    folder = os.path.join(os.path.dirname(package), PRIVATE_FOLDER)
    if os.path.isdir(folder) and folder not in sys.path:
        sys.path.insert(0, folder)


def package_problem():
    # type: () -> str | None
    """What is wrong with the numpy and scipy that this Python finds, or None if nothing is."""
    try:
        import numpy  # noqa: F401
        import scipy.special  # noqa: F401
    except Exception as error:
        # Not only ImportError: a scipy that was built for another numpy raises others.
        return to_text(error)
    for name, oldest in OLDEST:
        version = sys.modules[name].__version__
        if version_numbers(version) < oldest:
            return "it has %s %s" % (name, version)
    return None


def require_packages():
    # type: () -> None
    """Raise an AcfError with a remedy if Gwyddion, numpy or scipy is too old or is missing."""
    import gwy

    if (
        hasattr(gwy, "gwy_version_string")
        and version_numbers(gwy.gwy_version_string()) < OLDEST_GWYDDION
    ):
        raise AcfError("%s: it is %s" % (TOO_OLD, gwy.gwy_version_string()))
    use_private_packages()
    problem = package_problem()
    if problem:
        wanted = " and ".join("%s %d.%d" % ((name,) + oldest) for name, oldest in OLDEST)
        raise AcfError(
            "acfcorr needs numpy and scipy in Gwyddion's Python 2.7: at least %s (%s).\n\n"
            "Run 'acfcorr install', or acfcorr's install.py with that Python: either puts them in "
            "a private folder. Or run\npython2.7 -m pip install --user %s\n"
            "Then restart Gwyddion." % (wanted, problem, " ".join(NEWEST))
        )
