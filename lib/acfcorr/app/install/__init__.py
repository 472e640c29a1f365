"""The parts of app/installer.py. In: a Gwyddion user folder. Out: our files, and their record.

All modules except `menu_entries` and `flatpak` also run on Python 2.7, for `without_python3`.
"""
