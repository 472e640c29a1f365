"""Slow, plain versions of what acfcorr computes, and test surfaces made without it. 2.7 and 3."""

from __future__ import division

import os
import struct

import numpy as np
import pytest
from scipy import linalg

ROOT = os.path.dirname(os.path.dirname(os.path.abspath(__file__)))
# Set this variable to check that the tests hold for other surfaces too.
SEED_OFFSET = int(os.environ.get("ACFCORR_TEST_SEED", 0))


def _factor(size, length, p):
    values, vectors = linalg.eigh(linalg.toeplitz(np.exp(-((np.arange(size) / length) ** p))))
    return (vectors * np.sqrt(np.maximum(values, 0))).dot(vectors.T)


def surfaces(count, shape=(200, 300), length=10.0, p=2.0, across=None, seed=0):
    """Heights with sigma = 1 and the ACF exp(-(|x|/length)^p - (|y|/across)^p)."""
    random = np.random.RandomState(seed + SEED_OFFSET)
    left, right = _factor(shape[0], across or length, p), _factor(shape[1], length, p)
    return [left.dot(random.standard_normal(shape)).dot(right) for _ in range(count)]


def surface(shape=(200, 300), length=10.0, p=2.0, across=None, seed=0):
    return surfaces(1, shape, length, p, across, seed)[0]


def blobs(shape, size, share, seed):
    field = surface(shape, size, seed=seed)
    return field > np.percentile(field, 100 * (1 - share))


def levelled(z, degree, mask=None):
    z = np.atleast_2d(np.array(z, dtype=float))
    x = np.linspace(-1, 1, z.shape[1])
    for i, row in enumerate(z):
        keep = np.isfinite(row) if mask is None else np.isfinite(row) & ~mask[i]
        row -= np.polyval(np.polyfit(x[keep], row[keep], degree), x)
    return z


def direct_acf(z, degree, n_lags, mask=None):
    z = levelled(z, degree, mask)
    if mask is not None:
        z[mask] = np.nan
    return np.array([np.nanmean(z[:, : z.shape[1] - k] * z[:, k:]) for k in range(n_lags)])


def polynomials(n_samples, degree):
    return np.vander(np.linspace(-1, 1, n_samples), degree + 1)


def dense_products(acf, functions, valid=None):
    """The diagonal sums of P C P, where P removes the span of the columns of `functions`."""
    n = len(functions)
    valid = np.ones(n) if valid is None else valid.astype(float)
    q = np.linalg.qr(functions * valid[:, np.newaxis])[0]
    projector = np.diag(valid) - q.dot(q.T)
    covariance = projector.dot(linalg.toeplitz(acf[:n])).dot(projector)
    return np.array([np.trace(covariance, k) for k in range(n)])


def dense_expectation(acf, functions):
    return dense_products(acf, functions) / np.arange(len(functions), 0, -1)


def expected_model(n_samples, length, p, degree):
    true = np.exp(-((np.arange(n_samples) / length) ** p))
    return dense_expectation(true, polynomials(n_samples, degree))


def under_tip(z, radius):
    """As a paraboloid sees heights with a step of 1: its highest contact, in each direction."""
    for _ in range(2):
        x = np.arange(z.shape[1])
        z = np.array([np.max(z - (x - apex) ** 2 / (2.0 * radius), axis=1) for apex in x])
    return z


def with_hysteresis(z, share):
    """The middle of the rows moved by a share of their length."""
    x = np.linspace(0, 1, z.shape[1])
    return np.array([np.interp(x + 4 * share * x * (1 - x), x, row) for row in z])


def vibration(shape, seed):
    """Of variance 1, smooth along the rows, and independent between them."""
    return surface(shape, 4.0, across=0.01, seed=100 + seed)


def close_to(expected, rel=1e-6):
    """Like `pytest.approx`, but with a relative tolerance only.

    `pytest.approx` also accepts any difference below 1e-12, which is loose for values in metres.
    """
    return pytest.approx(expected, rel=rel, abs=0)


def codes(result):
    return [warning.code for warning in result.warnings]


def write_gsf(path, z, dx=2e-8, dy=3e-8, title="Height", unit="m"):
    header = "Gwyddion Simple Field 1.0\nXRes = %d\nYRes = %d\n" % z.shape[::-1]
    header += "XReal = %r\nYReal = %r\n" % (z.shape[1] * dx, z.shape[0] * dy)
    header += "XYUnits = m\nZUnits = %s\nTitle = %s\n" % (unit, title)
    content = header if isinstance(header, bytes) else header.encode("utf-8")
    with open(str(path), "wb") as file:
        file.write(content + b"\0" * (4 - len(content) % 4) + z.astype("<f4").tobytes())
    return path


def write_wsxm(path, z):
    """15 by 6 um, and 30 nm from the lowest height to the highest."""
    header = b"[Control]\r\n    X Amplitude: 15 \xb5m\r\n    Y Amplitude: 6 \xb5m\r\n"
    header += b"[General Info]\r\n    Image Data Type: short\r\n"
    header += b"    Number of columns: %d\r\n    Number of rows: %d\r\n" % z.shape[::-1]
    header += b"    Z Amplitude: 30 nm\r\n[Header end]\r\n"
    start = b"WSxM file copyright UAM\r\nSxM Image file\r\nImage header size: %d\r\n"
    with open(str(path), "wb") as file:
        file.write(start % (len(start % 100) + len(header)) + header + z.astype("<i2").tobytes())
    return path


def write_surf(path, z, holes, flag=1, inverted=0):
    """A Digital Surf file of whole nanometres, 1 nm apart."""
    header, z = bytearray(b"DIGITAL SURF".ljust(512, b"\0")), np.rint(z).astype("<i4")
    struct.pack_into("<3H", header, 14, 1, 1, 2)
    sizes = z.min(), z.max(), z.shape[1], len(z), z.size
    struct.pack_into("<H10xH5i3f", header, 86, flag, 32, *sizes + (1, 1, 1))
    header[180:228] = b"nm".ljust(16) * 3
    struct.pack_into("<H", header, 290, inverted)
    with open(str(path), "wb") as file:
        file.write(header + np.where(holes, z.min() - 2, z).astype("<i4").tobytes())
    return path
