"""The second stage. In: scans and a degree, or a bare ACF. Out: the raw ACF with its errors."""
