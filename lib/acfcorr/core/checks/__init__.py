"""Judge a result: its intervals, and a file for each family of warnings."""
