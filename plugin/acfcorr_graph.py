"""Gwyddion loads this file at start-up. acfcorr_roughness.py makes the package importable."""

plugin_type = "GRAPH"
plugin_menu = "/_Statistics/Correct ACF Bias..."
plugin_desc = "Correct an autocorrelation function for the bias of line levelling"


def run(graph=None):
    # type: (object) -> None
    from acfcorr.pygwy.launch import run_graph

    run_graph(graph)
