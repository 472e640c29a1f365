"""The parts of app/installer.py. In: a Gwyddion user folder. Out: our files in it, on record.

All but `menu_entries` and `flatpak` run on Python 2.7 too, for `without_python3`.
"""
