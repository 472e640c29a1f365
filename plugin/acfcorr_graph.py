"""Gwyddion loads this file at start-up. acfcorr_roughness.py makes the package importable."""

import gwy

_found = dict(globals())
plugin_type = "GRAPH"
plugin_menu = "/_Statistics/Correct ACF Bias..."
plugin_desc = "Correct an autocorrelation function for the bias of line levelling"
plugin_sens = gwy.MENU_FLAG_GRAPH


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


def run(graph=None):
    # type: (object) -> None
    from acfcorr.pygwy.launch import run_graph

    run_graph(graph)
