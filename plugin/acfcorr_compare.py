"""Gwyddion loads this file at start-up. acfcorr_roughness.py makes the package importable."""

import gwy

_found = dict(globals())
plugin_type = "PROCESS"
plugin_menu = "/_Statistics/Compare Samples in a Folder..."
plugin_desc = "Compare the bias-corrected roughness of the samples in a folder"
# The entry needs no open image.
plugin_sens = 0


class _RunModes(object):
    """pygwy reads all modules in one namespace, where our names would hold for later modules too.

    It reads `plugin_run` last, as a number. That puts the namespace back as this file found it.
    """

    def __int__(self):
        # type: () -> int
        modes, found, names = gwy.RUN_INTERACTIVE | gwy.RUN_IMMEDIATE, _found, globals()
        names.clear()
        names.update(found)
        return modes


plugin_run = _RunModes()


def run(_data=None, _mode=None):
    # type: (object, object) -> None
    from acfcorr.pygwy.launch import run_compare

    run_compare()
