"""The parts of app/installer.py. In: a Gwyddion user folder. Out: our files in it, on record."""
