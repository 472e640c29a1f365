"""Gwyddion loads this file at start-up. The work is done in the acfcorr package beside it."""

plugin_type = "GRAPH"
plugin_menu = "/_Statistics/Correct ACF Bias..."
plugin_desc = "Correct an autocorrelation function for the bias of line levelling"


def run(graph):
    # type: (object) -> None
    from acfcorr.pygwy.launch import run_graph

    run_graph(graph)
