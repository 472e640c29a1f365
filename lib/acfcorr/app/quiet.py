"""Keep the warnings of libraries off the terminal. Users can do nothing about them."""

from __future__ import annotations

import logging
import sys
import warnings


def silence_libraries() -> None:
    """Hide Python's warnings and the libraries' logs, unless -W or PYTHONWARNINGS asks for them."""
    if not sys.warnoptions:
        warnings.simplefilter("ignore")
        logging.getLogger().addHandler(logging.NullHandler())
