"""Headings and rows that have unlike numbers of cells, as programs and people write them."""

import contextlib
import json

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from acfcorr import AcfError
from acfcorr.files.text_reader import read_acf_text, read_text
from reference import surface

pytestmark = pytest.mark.filterwarnings("error")
SEEDED = settings(max_examples=200, derandomize=True, deadline=None, database=None)
Z = np.round(5 * surface((6, 40), 3.0, across=2.0, seed=4), 3)
X = 0.02 * np.arange(40)
# The heading, the rows and the heights of each layout.
LAYOUTS = {
    "one column": (["Height (nm)"], [[z] for z in Z[0]], Z[0]),
    "profile": (["Distance (um)", "Value (nm)"], [*zip(X, Z[0])], Z[0]),
    "profiles": (["x (um)", "z1 (nm)", "z2 (nm)"], [*zip(X, Z[0], Z[1])], Z[:2]),
    "side by side": (["x (um)", "z (nm)"] * 2, [*zip(X, Z[0], X, Z[1])], Z[:2]),
    "xyz": (
        ["x (um)", "y (um)", "z (nm)"],
        [(X[j], X[i], z) for (i, j), z in np.ndenumerate(Z)],
        Z,
    ),
}
layouts, separators = st.sampled_from(list(LAYOUTS)), st.sampled_from(",;\t")


def written(lines, separator):
    cells = ([c if isinstance(c, str) else f"{c:.3f}" for c in line] for line in lines)
    return "\n".join(map(separator.join, cells)).encode()


@SEEDED
@given(layouts, separators, st.integers(0, 2), st.integers(0, 3), st.integers(0, 3), st.booleans())
def test_empty_cells_around_a_table_change_nothing(
    layout, separator, before, after_heading, after_rows, has_title
):
    heading, rows, z = LAYOUTS[layout]
    lines = [["Sample seven"]] * has_title + [[""] * before + heading + [""] * after_heading]
    lines += [[""] * before + [*row] + [""] * after_rows for row in rows]
    (channel,) = read_text(written(lines, separator))
    assert_allclose(channel.z, 1e-9 * z)
    assert_allclose(channel.dx, 1 if layout == "one column" else 2e-8)


@SEEDED
@given(
    layouts,
    separators,
    st.lists(st.sampled_from(["", "ok", "NaN", "#N/A", "1"]), max_size=3),
    st.lists(st.sampled_from(["", "remark", "flag"]), max_size=3),
    st.integers(1, 9),
)
def test_further_cells_give_the_same_numbers_or_a_refusal(
    layout, separator, in_rows, in_heading, every
):
    heading, rows, z = LAYOUTS[layout]
    lines = [[*row, *in_rows * (number % every == 0)] for number, row in enumerate(rows)]
    with contextlib.suppress(AcfError):
        (channel,) = read_text(written([heading + in_heading, *lines], separator))
        assert_allclose(channel.z, z * (1e-9 if channel.height_unit else 1))


def test_a_second_matrix_under_its_own_axis_is_named_and_not_used():
    def matrix(z):
        return [["y / x (um)", *X], *([X[i], *row] for i, row in enumerate(z))]

    (channel,) = read_text(written(matrix(Z) + matrix(2 * Z[:4]), " "))
    assert_allclose(channel.z, Z)
    assert "The file holds 2 blocks of numbers; the first was used." in channel.notes


@pytest.mark.parametrize("separator", " ,\t")
@pytest.mark.parametrize("place", [0, 20])
def test_a_page_break_is_an_empty_line(separator, place):
    rows = [*zip(X, Z[0])]
    content = written([["x", "z"], *rows[:place], ["\f"], *rows[place:]], separator)
    assert_allclose(read_text(content)[0].z, Z[0])


@pytest.mark.parametrize("read", [read_text, read_acf_text])
def test_a_table_of_only_missing_values_is_refused(read):
    with pytest.raises(AcfError, match="holds no numbers"):
        read(b",0,0\nnan\n")


def test_a_list_in_json_is_a_profile():
    content = json.dumps({"name": "gold", "heights": Z[0].tolist()}, indent=1)
    assert_allclose(read_text(content.encode())[0].z, Z[0])


@pytest.mark.parametrize("flat", ["Distance (microns)", "Position", "Value [nm]"])
def test_light_is_not_measured_in_the_place_of_a_flat_length(flat):
    content = written([["Time (s)", flat, "Light Intensity"], *zip(X, 0 * X, Z[0])], "\t")
    with pytest.raises(AcfError, match="column 2 .* is flat, and column 3 .* holds no heights"):
        read_text(content)
    assert_allclose(read_text(content, [1, 3])[0].z, Z[0])
