"""Find numpy and scipy for pygwy's Python, or explain their absence."""

from __future__ import absolute_import

import os
import sys

from ..core.errors import AcfError
from ..report.text import to_text

# `acfcorr install` puts numpy and scipy here, beside the package, if pygwy's Python lacks them.
PRIVATE_FOLDER = "acfcorr-packages"


def use_private_packages():
    # type: () -> None
    """Make the private numpy and scipy importable, if there are any."""
    package = os.path.dirname(os.path.dirname(os.path.abspath(__file__)))
    folder = os.path.join(os.path.dirname(package), PRIVATE_FOLDER)
    if os.path.isdir(folder) and folder not in sys.path:
        sys.path.insert(0, folder)


def require_packages():
    # type: () -> None
    """Raise an AcfError that says how to install numpy and scipy, if they are missing."""
    use_private_packages()
    try:
        import numpy  # noqa: F401
        import scipy.special  # noqa: F401
    except ImportError as error:
        raise AcfError(
            "acfcorr needs numpy and scipy in Gwyddion's Python 2.7 (%s).\n\n"
            "Run 'acfcorr install' in a terminal, which puts them in a private folder, or run\n"
            "python2.7 -m pip install --user numpy==1.16.6 scipy==1.2.3\n"
            "Then restart Gwyddion." % to_text(error)
        )
