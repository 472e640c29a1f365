"""What the fronts share: channels, their measurement, and paths. Python 2.7 and 3."""
