"""The Tk window. In: a file, or Gwyddion's active image. Out: results on show, and saved files.

`main_window` lays out the parts, and gives all slow work (`jobs`, `exports`) to `worker`. What is
offered and shown comes from report/ and app/plots/. No module here loads numpy or matplotlib at
its top, so that the window opens at once, and can say so if they are broken.
"""
