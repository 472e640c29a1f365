"""The spectrum, against dense matrices, Gwyddion and surfaces of known ACF. 2.7 and 3."""

from __future__ import division

import ctypes
import ctypes.util
import os
import pickle
import subprocess
import sys

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import linalg, signal

from acfcorr import estimate_spectrum
from acfcorr.core.analysis import analyse
from acfcorr.core.options import Options
from acfcorr.core.rows import usable_rows
from acfcorr.core.scan import Scan
from acfcorr.core.spectrum import density, periodogram
from acfcorr.core.spectrum.estimate import spectrum_of
from reference import ROOT, blobs, codes, levelled, polynomials, surface, surfaces


def analysed(images, dx=1.0, mask=None, **options):
    options = Options(**options)
    images = images if isinstance(images, list) else [images]
    return analyse([Scan(z, mask, options.direction) for z in images], dx, options)


def spectrum(images, dx=1.0, mask=None, **options):
    return spectrum_of(analysed(images, dx, mask, **options))


def profiles(count, n, length, p, seed):
    """Hundreds of independent rows."""
    return np.vstack(surfaces(count // 100, (100, n), length, p, 0.1, seed))


def true_spectrum(k, length, p):
    lags = np.arange(-1000, 1001)
    return np.cos(np.outer(k, lags)).dot(np.exp(-(np.abs(lags / length) ** p))) / (2 * np.pi)


def integral(k, values):
    return np.diff(k).dot(values[1:] + values[:-1])


def windowed_waves(n, length):
    window = 1 - np.cos(2 * np.pi * (np.arange(n) + 0.5) / n)
    waves = np.exp(-2j * np.pi * np.outer(np.arange(length // 2 + 1), np.arange(n)) / length)
    return waves * window / np.sqrt(window.dot(window))


def self_affine(hurst, seed, shape=(96, 768)):
    """Rows whose spectrum is flat up to k = 0.03, and a power law from there."""
    k = 2 * np.pi * np.fft.rfftfreq(4 * shape[1])
    white = np.fft.rfft(np.random.RandomState(seed).standard_normal((shape[0], 4 * shape[1])))
    z = np.fft.irfft(white * np.maximum(k, 0.03) ** (-0.5 - hurst))[:, : shape[1]]
    return z / z.std()


@pytest.mark.parametrize("n, degree", [(64, 0), (75, 2), (101, 5)])
def test_raw_is_the_mean_windowed_periodogram(n, degree):
    z = surface((20, n), 3.0, 1.0) + np.arange(20)[:, np.newaxis]
    s = spectrum(z, 0.25, degree=degree)
    power = np.abs(levelled(z, degree).dot(windowed_waves(n, n).T)) ** 2
    assert np.allclose(s.k, 2 * np.pi * np.fft.rfftfreq(n, 0.25))
    assert np.allclose(s.raw, power.mean(axis=0) * 0.25 / (2 * np.pi), rtol=1e-8, atol=0)


def gwyddion_psdf(z, mask, dx, degree):
    base, process = (ctypes.util.find_library(name) for name in ("gwyddion2", "gwyprocess2"))
    if not process:
        pytest.skip("needs Gwyddion's libraries")
    code = """if 1:
        import pickle, sys
        from ctypes import *
        base, process, rows, columns, dx, terms, arrays = pickle.loads(eval(sys.stdin.read()))
        CDLL(base, RTLD_GLOBAL)
        gwy = CDLL(process)
        gwy.gwy_process_type_init()
        def call(name, *arguments):
            getattr(gwy, name).restype = c_void_p
            return c_void_p(getattr(gwy, name)(*arguments))
        fields = [None, None]
        for i, values in enumerate(arrays):
            size = c_double(columns * dx), c_double(1)
            fields[i] = call("gwy_data_field_new", columns, rows, size[0], size[1], 0)
            memmove(call("gwy_data_field_get_data", fields[i]), values, len(values))
        exclude, hann = 0, 1
        line = call("gwy_data_field_area_row_psdf", fields[0], fields[1], exclude,
                    0, 0, columns, rows, hann, terms)
        print(cast(call("gwy_data_line_get_data", line), POINTER(c_double))[: columns // 2 + 1])
    """
    arrays = [a.astype(float).tobytes() for a in (z, mask) if a is not None]
    job = pickle.dumps((base, process) + z.shape + (dx, degree + 1, arrays))
    # In a process of its own, because other tests may have loaded another Gwyddion.
    child = subprocess.Popen(
        [sys.executable, "-c", code], -1, None, subprocess.PIPE, subprocess.PIPE
    )
    return np.array(child.communicate(repr(job).encode())[0].strip(b"[]\r\n").split(b","), float)


@pytest.mark.parametrize("n, degree, masked", [(128, 0, False), (125, 1, False), (128, 1, True)])
def test_raw_is_gwyddions_psdf(n, degree, masked):
    z = surface((40, n), 5.0, 1.0)
    mask = blobs(z.shape, 3.0, 0.1, 1) if masked else None
    raw = spectrum(z, 2e-8, mask, degree=degree).raw
    assert np.allclose(raw, gwyddion_psdf(z, mask, 2e-8, degree), rtol=1e-6, atol=0)


@pytest.mark.parametrize("degree, length", [(0, 60), (2, 60), (4, 75)])
def test_expectation_is_that_of_dense_matrices(degree, length):
    acf = np.exp(-np.arange(60) / 5.0)
    q = np.linalg.qr(polynomials(60, degree))[0]
    waves = windowed_waves(60, length).dot(np.eye(60) - q.dot(q.T))
    dense = np.einsum("ij,jk,ik->i", waves, linalg.toeplitz(acf), waves.conj()).real
    rows = usable_rows(np.zeros((1, 60)), [], degree)
    assert np.allclose(density.expected_power(acf, rows, degree, length), dense)


def test_expectation_with_gaps_is_the_mean_over_all_surfaces():
    n, acf = 96, np.exp(-np.arange(96) / 6.0)
    mask = blobs((8, n), 4.0, 0.25, 2)
    mask[0] = False
    # The power is quadratic, so its sum over the columns of a root of C is its expectation.
    parts = [
        periodogram.periodogram_of(usable_rows(np.tile(column, (8, 1)), [mask], 2), 2, n, 1.0).power
        for column in linalg.cholesky(linalg.toeplitz(acf))
    ]
    expected = density.expected_power(acf, usable_rows(np.zeros((8, n)), [mask], 2), 2, n)
    assert np.allclose(np.sum(parts, axis=0)[:6], expected[:6], atol=0.01 * expected.max())


@pytest.mark.parametrize("p, masked", [(2.0, False), (1.0, False), (1.0, True)])
def test_lowest_frequencies_are_restored_without_a_model(p, masked):
    z = profiles(3000, 200, 8.0, p, 3)
    mask = np.tile(blobs((300, 200), 5.0, 0.15, 4), (10, 1)) if masked else None
    s = spectrum(z, mask=mask, degree=2, method="inversion")
    true = true_spectrum(s.k, 8.0, p)
    assert s.raw[0] < 0.1 * true[0] and s.raw[1] < 0.6 * true[1]
    assert np.allclose(s.corrected[:12], true[:12], rtol=0.1, atol=0)
    assert s.fitted is None and s.model is None


def test_gaps_do_not_bury_a_steep_spectrum():
    z = self_affine(0.9, 5)
    whole, masked = spectrum(z), spectrum(z, mask=blobs(z.shape, 4.0, 0.1, 6))
    assert np.std(np.log(masked.corrected[20:] / whole.corrected[20:])) < 0.3
    assert np.std(masked.raw[20:] / whole.raw[20:]) > 1
    assert masked.hurst == pytest.approx(0.9, abs=0.06)


@pytest.mark.parametrize("shape, across", [((150, 200), 6.0), ((60, 200), 0.1), ((1, 400), 1.0)])
@pytest.mark.simulation
def test_band_covers(shape, across):
    inside = []
    for z in surfaces(25, shape, 6.0, 1.0, across, seed=7):
        s = spectrum(z, degree=2)
        true = true_spectrum(s.k, 6.0, 1.0)
        inside.append((s.low < true) & (true < s.high))
    assert np.mean(np.array(inside)[:, :5]) > 0.88
    assert 0.92 < np.mean(inside) < 0.985


@pytest.mark.parametrize("method", ["auto", "inversion", "standard"])
def test_integral_is_the_variance_with_the_noise(method):
    z = 3 * profiles(800, 250, 8.0, 2.0, 0) + np.random.RandomState(8).randn(800, 250)
    s = spectrum(z, 0.5, degree=2, method=method)
    assert integral(s.k, s.corrected) == pytest.approx(10, rel=0.05)
    assert integral(s.k, s.raw) < 9
    assert np.mean(s.corrected[60:]) == pytest.approx(0.5 / (2 * np.pi), rel=0.02)


def test_integral_follows_sigma_where_the_window_does_not():
    z = surface((100, 300), 5.0, 1.0) * np.linspace(-2, 2, 300)
    analysis = analysed(z, method="inversion")
    s, variance = spectrum_of(analysis), analysis.result.sigma**2
    assert integral(s.k, s.raw) < 0.5 * variance
    assert integral(s.k, s.corrected) == pytest.approx(variance, rel=0.041)


def test_fitted_is_the_spectrum_of_the_model():
    analysis = analysed(
        surface(length=6.0), 2.0, method="weighted", model="gaussian", threshold=0.2
    )
    s, r = spectrum_of(analysis), analysis.result
    length = r.T / np.sqrt(np.log(5))
    closed = r.sigma**2 * length / (2 * np.sqrt(np.pi)) * np.exp(-((s.k * length / 2) ** 2))
    assert s.model == "gaussian"
    assert np.allclose(s.fitted, closed + r.noise**2 * 2.0 / (2 * np.pi))


def test_units_and_direction():
    z = self_affine(0.6, 9)
    plain, turned = spectrum(z), spectrum(1e-9 * z.T, 2e-8, direction="columns")
    assert np.allclose(turned.k * 2e-8, plain.k)
    for name in ("raw", "corrected", "low", "high"):
        assert np.allclose(getattr(turned, name) / 2e-26, getattr(plain, name), rtol=1e-4, atol=0)
    assert turned.hurst == pytest.approx(plain.hurst, abs=1e-3)


def test_pooled_scans_of_unequal_length():
    images = [profiles(1500, n, 5.0, 1.0, n) for n in (130, 200)]
    s = spectrum(images, degree=2)
    assert len(s.k) == 101
    assert np.allclose(s.corrected, true_spectrum(s.k, 5.0, 1.0), rtol=0.1, atol=0)


def test_large_images_give_the_same_spectrum():
    z = self_affine(0.8, 15, (128, 2048))
    small, large = spectrum(1e-9 * z), spectrum(np.tile(1e-9 * z + 1e-4, (16, 1)))
    assert np.allclose(large.raw, small.raw, rtol=1e-3, atol=0)


def test_only_a_slow_transform_is_padded():
    assert periodogram.transform_length(3001, 1) == 3001
    assert periodogram.transform_length(4096, 4096) == 4096
    assert 1000003 < periodogram.transform_length(1000003, 1) < 1020000


@pytest.mark.parametrize("hurst, noise", [(0.3, 0.0), (0.5, 0.05), (0.8, 0.0), (0.8, 0.05)])
def test_hurst_exponent(hurst, noise):
    z = self_affine(hurst, 10)
    s = spectrum(z + noise * np.random.RandomState(11).randn(*z.shape))
    low, high = s.hurst_interval
    assert low < hurst < high and low < s.hurst < high and high - low < 0.15
    assert s.hurst_range[1] > 8 * s.hurst_range[0] > 8 * 0.02
    assert np.interp(s.hurst_range[1], s.k, s.corrected) > 1.5 * noise**2 / (2 * np.pi)
    assert "%.2f (" % s.hurst in str(s)


@pytest.mark.parametrize(
    "make, reason",
    [
        (lambda noise: surface(noise.shape, 8.0) + 0.05 * noise, "No power law"),
        (lambda noise: self_affine(0.8, 12) + noise, "noise floor"),
        (lambda noise: self_affine(1.5, 12), "k^-4.0"),
        (lambda noise: noise[:, :40].cumsum(axis=1), "too few points"),
    ],
)
def test_no_hurst_exponent_has_a_reason(make, reason):
    s = spectrum(make(np.random.RandomState(13).randn(96, 768)))
    assert s.hurst is s.hurst_interval is s.hurst_range is None
    assert reason in s.hurst_note and s.hurst_note[:40] in str(s)


def test_awkward_input_gives_finite_ordered_values():
    random = np.random.RandomState(14)
    for _ in range(25):
        shape, degree = (random.choice([1, 2, 30]), random.randint(40, 140)), random.randint(6)
        z = surface(shape, random.choice([0.1, 2.0, 30.0]), 1.5, seed=random.randint(99))
        z[random.rand(*shape) < random.choice([0.0, 0.2])] = np.nan
        s = spectrum(z, degree=degree)
        assert np.isfinite([s.raw, s.high]).all()
        assert ((s.low >= 0) & (s.low <= s.corrected) & (s.corrected <= s.high)).all()


def test_result_is_frozen_and_carries_the_warnings():
    s = pickle.loads(pickle.dumps(spectrum(surface((40, 80), 20.0))))
    assert "short_scan" in codes(s) and "[short_scan]" in str(s) and "short_scan" in repr(s)
    with pytest.raises(ValueError):
        s.corrected[0] = 1


def test_result_class_needs_no_numpy():
    code = "import sys, acfcorr.core.spectrum.result; sys.exit('numpy' in sys.modules)"
    assert subprocess.call([sys.executable, "-B", "-c", code], cwd=os.path.join(ROOT, "lib")) == 0


@pytest.mark.parametrize("gaps", [False, True])
def test_long_rows_are_averaged_down_without_changing_the_expectation(monkeypatch, gaps):
    n, acf = 3000, np.exp(-np.arange(600) / 40)
    mask = [(np.arange(n) // 90 % 7 == 3)[np.newaxis]] * gaps
    rows = usable_rows(np.zeros((1, n)), mask, 2)
    exact = density.expected_power(acf, rows, 2, n)
    monkeypatch.setattr(density, "_LONGEST", 700)
    assert_allclose(density.expected_power(acf, rows, 2, n), exact, 0.01, 0.002 * exact.max())


def test_a_long_profile_is_right_and_takes_little_memory():
    tracemalloc = pytest.importorskip("tracemalloc", reason="needs Python 3")
    n, pole = 400000, np.exp(-1 / 20)
    z = signal.lfilter([1], [1, -pole], np.random.RandomState(5).standard_normal(n))
    z += 30 * np.linspace(-1, 1, n) ** 2
    tracemalloc.start()
    spectrum = estimate_spectrum(z, 1, 2)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    truth = 1 / (1 + pole**2 - 2 * pole * np.cos(spectrum.k)) / (2 * np.pi)
    for band in (slice(1, 2000), slice(2000, None)):
        assert np.mean(spectrum.corrected[band] / truth[band]) == pytest.approx(1, abs=0.08)
    assert peak < 13 * z.nbytes


def test_the_documented_factor_to_a_one_sided_spectrum_in_cycles():
    z = levelled(surface((40, 256), 6.0), 1)
    cycles, power = signal.periodogram(z, 1 / 2.5, "hann", detrend=False)
    spectrum = estimate_spectrum(z, 2.5)
    assert_allclose(2 * np.pi * cycles, spectrum.k)
    assert_allclose(power.mean(axis=0)[3:25], 4 * np.pi * spectrum.raw[3:25], 0.03)
