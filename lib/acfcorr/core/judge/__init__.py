"""The fourth stage. In: the corrected ACF. Out: its intervals, and a warning from each check."""
