"""What Gwyddion's log, and the heights themselves, tell of earlier steps."""

import numpy as np
import pytest
from scipy import ndimage

from acfcorr import estimate
from acfcorr.importing.processing_log import history_of
from helpers import Z, run_json, write_logged
from reference import blobs, codes, levelled, surface

ALIGN, MEDIAN = "proc::align_rows(max_degree=3, method=0)", "proc::median-bg(radius=20)"
COLUMNS = "proc::align_rows(direction=1, method=0)"
UNDO, REDO = "builtin::undo()", "builtin::redo()"
OWN = 'proc::acfcorr_roughness(method="auto", mask_outliers=%s, degree=1)'
SQUARE = 5e-9 * surface((256, 256), 12.0, seed=8)


@pytest.fixture
def measured(tmp_path, capsys):
    def degree_and_codes(z, steps, *flags):
        (row,) = run_json(capsys, "measure", write_logged(tmp_path / "a.gwy", z, steps), *flags)
        return row["degree"], [warning["code"] for warning in row["warnings"]]

    return degree_and_codes


def flattened(z, x_degree, y_degree, total=99, mask=None):
    y, x = np.meshgrid(*(np.linspace(-1, 1, side) for side in z.shape), indexing="ij")
    terms = np.polynomial.legendre.legvander2d(x.ravel(), y.ravel(), [x_degree, y_degree])
    terms = terms[:, np.add.outer(range(x_degree + 1), range(y_degree + 1)).ravel() <= total]
    used = slice(None) if mask is None else ~mask.ravel()
    return z - (terms @ np.linalg.lstsq(terms[used], z.ravel()[used], rcond=None)[0]).reshape(
        z.shape
    )


@pytest.mark.parametrize(
    "steps, degree, warnings",
    [
        ([ALIGN], 3, ["prelevelled"]),
        (["proc::align_rows(method=0)"], 1, ["prelevelled"]),
        (["proc::align_rows(method=7)", "tool::GwyToolCrop()"], 1, ["prelevelled"]),
        (["proc::align_rows(max_degree=3)", "proc::level()", "proc::polylevel()"], 0, []),
        (["proc::align_rows(direction=1, max_degree=2, method=0)"], 0, []),
        ([COLUMNS, "proc::rotate_90_cw()"], 1, ["prelevelled"]),
        ([COLUMNS, "proc::rotate(interp=2, angle=-1.5708)"], 1, ["prelevelled"]),
        ([ALIGN, "proc::rotate(angle=4.71239)"], 0, []),
        ([ALIGN, "proc::rotate(angle=3.14159)"], 3, ["prelevelled"]),
        (["proc::rotate(angle=0.3)"], 0, ["filtered"]),
        (["proc::rotate(resize=2, angle=0,523599)"], 0, ["filtered"]),
        (["proc::rotate(angle=5,23599e-01, resize=2)"], 0, ["filtered"]),
        ([COLUMNS, "proc::rotate(angle=-1,5708, interp=2)"], 1, ["prelevelled"]),
        ([MEDIAN], 0, ["filtered"]),
        (["tool::GwyToolFilter(filter_type=7)"], 0, ["filtered"]),
        (['file::gsffile(filename="proc::median-bg()@.gsf")'], 0, []),
        ([ALIGN, UNDO, MEDIAN, UNDO], 0, []),
        ([ALIGN, MEDIAN, UNDO, UNDO], 0, []),
        ([MEDIAN, ALIGN, UNDO, UNDO, REDO], 0, ["filtered"]),
        ([ALIGN, UNDO, REDO], 3, ["prelevelled"]),
        ([MEDIAN, UNDO, REDO], 0, ["filtered"]),
        ([MEDIAN, "tool::GwyToolMaskEditor(mode=1)", UNDO], 0, ["filtered"]),
        ([MEDIAN, OWN % False, UNDO], 0, []),
        ([MEDIAN, OWN % True, UNDO], 0, ["filtered"]),
        ([MEDIAN, "builtin::duplicate()", UNDO], 0, ["filtered"]),
        (["proc::binning()", UNDO, REDO, REDO, UNDO], 0, ["filtered"]),
        ([ALIGN, "proc::a_script_without_undo()", UNDO], 0, []),
        (["proc::polylevel(col_degree=1e999)", UNDO, "proc::rotate(angle=1e999)"], 0, ["filtered"]),
    ],
)
def test_a_log_on_untouched_heights(measured, steps, degree, warnings):
    assert measured(Z, steps, "--degree=0") == (degree, warnings)


@pytest.mark.parametrize(
    "name",
    [
        *"scale resample binning threshold deconvolve raveraging".split(),
        "tip_dilation",
        "tip_reconstruction",
    ],
)
def test_steps_that_change_the_roughness(measured, name):
    assert measured(Z, [f"proc::{name}()"]) == (1, ["filtered"])


def test_the_heights_show_that_an_undo_took_back_something_else(measured):
    assert measured(levelled(Z, 3), [ALIGN, UNDO]) == (3, ["prelevelled"])
    filtered = Z - ndimage.median_filter(Z, 15)
    assert measured(filtered, [MEDIAN, UNDO]) == (1, ["filtered"])


@pytest.mark.parametrize("degrees", [(8, 8), (11, 11), (11, 3), (9, 9, 9)])
def test_a_high_polynomial_shows_without_a_log(degrees):
    z = (flattened(SQUARE, *degrees) + 1e-8).astype("f4")
    for result in (estimate(z, 1), estimate(z, 1, 0), estimate(z, 1, mask=SQUARE > 1e-8)):
        assert codes(result)[0] == "filtered" and "periodic" not in codes(result)
        assert result.ripple is None


@pytest.mark.parametrize("direction", ["rows", "columns"])
def test_a_low_polynomial_and_levelled_lines_are_harmless(direction):
    for z in (flattened(SQUARE, 3, 3), levelled(SQUARE, 2), levelled(flattened(SQUARE, 2, 2), 0)):
        assert "filtered" not in codes(estimate(z, 1, direction=direction))


def test_the_log_tells_of_a_polynomial_that_was_fitted_under_a_mask(measured):
    z = flattened(SQUARE, 9, 9, mask=blobs(SQUARE.shape, 4, 0.2, seed=1))
    step = "proc::polylevel(masking=0, col_degree=9, row_degree=9, independent=1)"
    assert measured(z, [step]) == (1, ["filtered"])
    assert "filtered" not in measured(z, [])[1]


def test_a_quarter_turn_swaps_the_degrees_of_a_polynomial():
    log = ["proc::polylevel(col_degree=2, row_degree=0)@", "proc::rotate(angle=1.5708)@"]
    assert set(history_of(log, "rows").terms) == {(0, 0), (0, 1), (0, 2)}
    assert set(history_of(log, "columns").terms) == {(0, 0), (1, 0), (2, 0)}
