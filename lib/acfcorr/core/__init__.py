"""The numerics: numpy and scipy only, one source for Python 2.7 and 3.

In: heights, a step and Options. Out: a Roughness. `analysis` takes them through five rooms, each
with a plain function in its `stage`:

    heights -> prepare/ -> measure/ -> correct/ -> judge/ -> report/ -> Roughness

The paper's mathematics is in `levelling`, `expectation`, `models` and `inversion`. Lags and lengths
are in pixels until they are reported. A name in backquotes beside a constant is the study in
benchmarks/ that would show the constant wrong.
"""
