"""Gwyddion loads this file at start-up. acfcorr_roughness.py makes the package importable."""

plugin_type = "PROCESS"
plugin_menu = "/_Statistics/Compare Samples in a Folder..."
plugin_desc = "Compare the bias-corrected roughness of the samples in a folder"
# The entry needs no open image.
plugin_sens = 0


def run(_data=None, _mode=None):
    # type: (object, object) -> None
    from acfcorr.pygwy.launch import run_compare

    run_compare()
