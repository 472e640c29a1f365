"""The power spectrum. In: an Analysis. Out: a Spectrum.

    levelled rows -> periodogram -> restoration -> density (with its band) -> hurst -> Spectrum

Start at `estimate`. Until `density` adds units, a spectrum is the sum of G(lag) cos(k lag) over
all lags, in pixels.
"""
