"""Gwyddion loads this file at start-up. The work is done in the acfcorr package beside it."""

plugin_type = "PROCESS"
plugin_menu = "/_Statistics/Bias-Corrected Roughness..."
plugin_desc = "Measure roughness, corrected for the bias of line levelling"


def run(data, mode):
    # type: (object, int) -> None
    from acfcorr.pygwy.launch import run_roughness

    run_roughness(data, mode)
