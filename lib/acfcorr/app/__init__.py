"""The command line, plots, the installer, and the front for Gwyddion without pygwy. Python 3."""
