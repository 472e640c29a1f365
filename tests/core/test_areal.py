"""The two-dimensional ACF, its parameters, and columns that cross levelled rows. 2.7 and 3."""

from __future__ import division

import pickle
import subprocess
import sys

import numpy as np
import pytest

from acfcorr import AcfError
from acfcorr.core.analysis import analyse
from acfcorr.core.areal.estimate import areal_of
from acfcorr.core.options import Options
from acfcorr.core.plane import line_bias
from acfcorr.core.scan import History, Scan
from reference import ROOT, blobs, codes, levelled, polynomials, surface

# Where exp(-s^2) falls to 0.2.
DECAY = np.sqrt(np.log(5))


def turned(long, short, lay, dy=1.0, seed=0, size=240):
    """sigma = 1 and a Gaussian ACF, whose long axis is `lay` degrees anticlockwise as displayed."""
    lag = np.fft.fftfreq(size + 80) * (size + 80)
    right, up = lag, -dy * lag[:, np.newaxis]
    cos, sin = np.cos(np.radians(lay)), np.sin(np.radians(lay))
    u, v = (right * cos + up * sin) / long, (up * cos - right * sin) / short
    kernel = np.exp(-2 * (u**2 + v**2))
    noise = np.random.RandomState(seed).standard_normal(kernel.shape)
    z = np.fft.irfft2(np.fft.rfft2(noise) * np.fft.rfft2(kernel))
    return z[:size, :size] / np.sqrt(np.sum(kernel**2))


def areal(z, dx=1.0, dy=1.0, mask=None, level=0.2, **options):
    options = Options(**options)
    return areal_of(analyse([Scan(z, mask, options.direction)], dx, options), dy, level)


Z = turned(16, 7, 30)


@pytest.mark.parametrize("n, tolerance", [(40, 1e-9), (300, 0.01)])
@pytest.mark.parametrize("degree", [0, 2, 5])
def test_bias_of_a_lopsided_acf_is_that_of_the_dense_matrices(n, tolerance, degree):
    def true(lag):
        return np.exp(-(((lag - 0.1 * n) / (0.05 * n)) ** 2))

    q = np.linalg.qr(polynomials(n, degree))[0]
    projector, m = np.eye(n) - q.dot(q.T), np.arange(n)
    after = projector.dot(true(m - m[:, np.newaxis])).dot(projector)
    lags = np.arange(-(n // 2), n // 2 + 1)
    lost = true(lags) - [np.diagonal(after, k).mean() for k in lags]
    assert np.abs(lost - lost[::-1]).max() > 0.1 * lost.max()
    assert np.abs(line_bias(n, degree, lags).dot(true(lags)) - lost).max() < tolerance * lost.max()


@pytest.mark.parametrize("masked", [False, True])
def test_raw_values_are_direct_sums(masked):
    z = Z[:90, :120] * 1e-9
    mask = blobs(z.shape, 4, 0.2, 1) if masked else np.zeros(z.shape, bool)
    flat = np.where(mask, np.nan, levelled(z, 2, mask))
    if masked:
        mask[[0, 40]], flat[[0, 40]] = True, np.nan
    result = areal(z, 2.0, 3.0, mask, degree=2)
    variance = np.nanmean(flat**2)
    assert result.raw_Sq / np.sqrt(variance) == pytest.approx(1)
    assert result.raw_Sa / np.nanmean(np.abs(flat)) == pytest.approx(1)
    for ky, kx in [(0, 0), (0, 5), (3, 0), (4, 9), (4, -9), (20, -30)]:
        first = flat[: 90 - ky, max(-kx, 0) : 120 - max(kx, 0)]
        direct = np.nanmean(first * flat[ky:, max(kx, 0) : 120 + min(kx, 0)])
        for sign in (1, -1):
            row, column = result.lags_y == sign * 3 * ky, result.lags_x == sign * 2 * kx
            assert abs(result.raw_acf[row, column][0] - direct) < 1e-5 * variance


def test_raw_decay_is_where_the_raw_acf_crosses_the_threshold():
    result = areal(Z, 1.0, 1.5, level=0.3)
    inside = result.raw_acf > 0.3 * result.raw_Sq**2
    radius = np.hypot(result.lags_x, result.lags_y[:, np.newaxis])
    assert 0 <= radius[~inside].min() - result.raw_Sal < 0.5
    assert 0 <= result.raw_Sal / result.raw_Str - radius[inside].max() < 1


@pytest.mark.parametrize("dy", [1.0, 1.6])
def test_raw_values_agree_with_surfalize(dy):
    surfalize = pytest.importorskip("surfalize", reason="surfalize is not installed")
    theirs, ours = surfalize.Surface(levelled(Z, 1), 1.0, dy), areal(Z, 1.0, dy)
    assert [ours.raw_Sq, ours.raw_Sa] == pytest.approx([theirs.Sq(), theirs.Sa()])
    assert [ours.raw_Sal, ours.raw_Str] == pytest.approx([theirs.Sal(), theirs.Str()], rel=0.01)


@pytest.mark.parametrize("lay, dy, masked", [(60, 1.0, False), (115, 1.5, True)])
@pytest.mark.simulation
def test_turned_surfaces_are_corrected(lay, dy, masked):
    results = []
    for seed in range(16):
        z = turned(20, 8, lay, dy, seed)
        mask = blobs(z.shape, 6, 0.2, seed + 50) if masked else None
        results.append(areal(z, 1.0, dy, mask, degree=2))

    def mean(name):
        return np.mean([getattr(result, name) for result in results])

    assert mean("raw_Sal") < 0.88 * 8 * DECAY and mean("raw_Sq") < 0.93
    assert mean("Sal") == pytest.approx(8 * DECAY, rel=0.04)
    assert mean("Str") == pytest.approx(0.4, rel=0.08)
    assert mean("lay") == pytest.approx(lay, abs=3)
    assert [mean("Sq"), mean("Sa")] == pytest.approx([1, np.sqrt(2 / np.pi)], rel=0.04)
    assert sum(r.Sal_interval[0] < 8 * DECAY < r.Sal_interval[1] for r in results) >= 14
    assert sum(r.Str_interval[0] < 0.4 < r.Str_interval[1] for r in results) >= 14
    assert np.median([r.Sal_interval[1] / r.Sal_interval[0] for r in results]) < 1.6


def test_row_offsets_and_units_do_not_matter():
    offsets = 1e3 * np.random.RandomState(1).standard_normal((len(Z), 1))
    plain, other = areal(Z), areal(1e-30 * (Z + offsets), 1e-8, 1e-8)
    scaled = [1e30 * other.Sa, 1e8 * other.Sal, other.Str, other.lay]
    assert scaled == pytest.approx([plain.Sa, plain.Sal, plain.Str, plain.lay], rel=1e-4)


def test_columns_give_the_image_its_own_axes():
    rows, columns = areal(Z, 2.0, 3.0), areal(Z.T, 2.0, 3.0, direction="columns")
    assert [columns.Sal, columns.Str] == pytest.approx([rows.Sal, rows.Str])
    assert columns.lay == pytest.approx((90 - rows.lay) % 180)
    assert np.allclose(columns.acf, rows.acf.T) and np.array_equal(columns.lags_x, rows.lags_y)


def test_an_isotropic_surface_no_longer_looks_stretched():
    images = [turned(10, 10, 0, seed=seed) for seed in range(8)]
    results = [areal(z, degree=3) for z in images]
    by_chance = np.mean([(z[12:] * z[:-12]).T - z[:, 12:] * z[:, :-12] for z in images])

    def stretch(name):
        acfs = [(getattr(r, name), r.lags_x, r.lags_y) for r in results]
        return np.mean([g[y == 12, x == 0] - g[y == 0, x == 12] for g, x, y in acfs]) - by_chance

    assert stretch("raw_acf") > 0.1 and abs(stretch("acf")) < 0.03
    assert sum("isotropic" in result.note for result in results) >= 7


def test_grooves_do_not_decay():
    rows, columns = np.indices((200, 200))
    result = areal(surface((1, 400), 3.0)[0][rows + columns])
    assert result.Str is None and result.raw_Str is None and "no_decay" in codes(result)
    assert result.lay == pytest.approx(45, abs=1)
    assert result.Str_interval[0] == 0 and result.Str_interval[1] < 0.5
    assert result.Sal_interval[0] < 3 * DECAY / np.sqrt(2) < result.Sal_interval[1]
    assert "none" in str(result) and "no_decay" not in codes(areal(Z))


def test_the_result_is_frozen_and_needs_no_numpy():
    result = pickle.loads(pickle.dumps(areal(Z), 2))
    assert [quantity.label for quantity in result.quantities] == ["Sq", "Sa", "Sal", "Str", "Lay"]
    assert result.acf[result.lags_y == 0, result.lags_x == 0][0] == pytest.approx(result.Sq**2)
    with pytest.raises(ValueError):
        result.acf[0, 0] = 0
    code = "import sys, acfcorr.core.areal.result; sys.exit('numpy' in sys.modules)"
    assert subprocess.call([sys.executable, "-c", code], cwd=ROOT + "/lib") == 0


@pytest.mark.parametrize(
    "arguments, cause",
    [
        ({"z": Z[0]}, "single profile"),
        ({"z": Z[:5]}, "at least 8"),
        ({"z": Z, "dy": 0}, "step across"),
        ({"z": Z, "level": 1}, "threshold"),
        ({"z": Z, "mask": np.indices(Z.shape)[0] % 2}, "too few neighbouring"),
    ],
)
def test_refusals(arguments, cause):
    with pytest.raises(AcfError, match=cause):
        areal(**arguments)


def column_correction(images, masks, history=None):
    scans = [Scan(z, mask, "columns", history) for z, mask in zip(images, masks)]
    return analyse(scans, 1.0, Options(direction="columns"))


@pytest.mark.parametrize("degree, gaps", [(0, None), (2, None), (2, "mask"), (1, "nan")])
@pytest.mark.simulation
def test_columns_get_back_what_levelling_the_rows_took(degree, gaps):
    images = [turned(22, 8, 25, seed=seed)[:, : 240 - 8 * seed] for seed in range(8)]
    masks = [blobs(z.shape, 6, 0.2, 9) if gaps else None for z in images]
    if gaps == "nan":
        images, masks = [np.where(m, np.nan, z) for z, m in zip(images, masks)], [None] * 8
    never = column_correction(images, masks)
    found = column_correction([levelled(z, degree, m) for z, m in zip(images, masks)], masks)
    assert not any(never.prepared.across) and "prelevelled" not in codes(never.result)
    plain = never.correction
    assert np.allclose(plain.observed.acf, plain.observed.raw + plain.of_gaps)
    assert found.correction.across_trusted
    assert max(across[1] for across in found.prepared.across if across) == degree
    assert "is corrected" in found.result.warnings[0].message
    never, found = never.correction.observed, found.correction.observed
    truth = never.scale * never.acf[:25]
    before, after = found.scale * found.raw[:25], found.scale * found.acf[:25]
    assert np.abs(after - truth).max() < 0.2 * np.abs(before - truth).max()


def test_columns_trust_the_log_on_levelling_that_leaves_no_trace():
    stored = Z - np.median(Z, axis=1)[:, np.newaxis]
    found = column_correction([stored], [None], History(across=0))
    assert found.prepared.across[0][1] == 0 and found.correction.excesses[0, 0] > 0.05


def test_areal_columns_of_levelled_rows_agree_with_the_rows():
    stored = levelled(turned(14, 9, 70), 2)
    rows, columns = areal(stored, degree=2), areal(stored, degree=1, direction="columns")
    assert columns.raw_Sal < 0.9 * rows.Sal
    assert [columns.Sal, columns.Str] == pytest.approx([rows.Sal, rows.Str], rel=0.06)


def test_white_noise_is_left_out():
    clean = areal(Z)
    noisy = areal(Z + 0.6 * np.random.RandomState(2).standard_normal(Z.shape))
    assert noisy.raw_Sal < 0.95 * clean.raw_Sal and noisy.raw_Sq > 1.1 * clean.raw_Sq
    for name in ("Sal", "Sq", "Sa"):
        assert getattr(noisy, name) == pytest.approx(getattr(clean, name), rel=0.03)


def test_columns_say_when_the_rows_were_too_short():
    found = column_correction([levelled(turned(50, 6, 0), 2)], [None])
    assert not found.correction.across_trusted
    assert any("cannot be corrected" in each.message for each in found.result.warnings)


def test_the_documented_relation_of_the_lay_to_std():
    surfalize = pytest.importorskip("surfalize", reason="surfalize is not installed")
    rows, columns = np.indices((200, 200))
    z = np.sin(2 * np.pi * (8 * columns + 14 * rows) / 200) + 0.3 * surface((200, 200), 2.0)
    assert areal(z).lay + 90 == pytest.approx(surfalize.Surface(z, 1, 1).Std(), abs=2)
