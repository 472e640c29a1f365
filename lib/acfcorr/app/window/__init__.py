"""The Tk window. In: a file, or Gwyddion's active image. Out: displayed results and saved files.

`main_window` lays out the parts, and gives all slow work (`jobs`, `exports`) to `worker`. The
options and the results that it shows come from report/ and app/plots/. No module here imports numpy
or matplotlib at its top, so that the window opens at once, and can report that they are broken.
"""
