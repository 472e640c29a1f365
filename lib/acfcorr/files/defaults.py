"""What the command line must know about files before it loads numpy."""

# Seconds that the converter gets for one file.
TIMEOUT = 60.0
PLOT_FORMATS = ("png", "pdf", "svg")
