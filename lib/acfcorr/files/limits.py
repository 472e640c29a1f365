"""The limits on what a file may claim and on the time to read it, and the formats of figures."""

from typing import BinaryIO

from ..core.errors import AcfError

# Seconds that the converter gets for one file.
TIMEOUT = 60.0
PLOT_FORMATS = ("png", "pdf", "svg")

MAX_SIDE = 32768
MAX_POINTS = MAX_SIDE**2
# Room for a profile of a million points in one row. Parsing takes about 15 times this memory.
MAX_LINE_BYTES = 16_000_000
# Room for an image of 2048 x 2048 points, which takes about half a minute to parse.
MAX_CELLS = 5_000_000


def check_cells(count: int) -> None:
    """Raise an AcfError if a workbook has too many cells."""
    if count > MAX_CELLS:
        raise AcfError(
            f"the workbook has more cells than the limit of {MAX_CELLS // 10**6} million. Save the "
            "sheet with the heights as CSV"
        )


def check_lines(file: BinaryIO) -> None:
    """Raise an AcfError at the first line of a text file that is beyond the limit."""
    length = 0
    while chunk := file.read(1 << 16):
        end = max(chunk.rfind(b"\n"), chunk.rfind(b"\r"))
        length = length + len(chunk) if end < 0 else len(chunk) - end
        if length > MAX_LINE_BYTES:
            raise AcfError(
                f"a line is longer than the limit of {MAX_LINE_BYTES // 10**6} MB. Write each row "
                "of an image, or each point of a profile, on a line of its own"
            )


def check_claim(shape: tuple[int, ...], item_size: int, available: int) -> None:
    """Raise an AcfError if a header claims an impossible size, or more than the file holds.

    `item_size` is the bytes for each point, and `available` the bytes of data in the file. With 0
    for both, only the shape is checked.
    """
    size = " x ".join(map(str, shape[::-1]))
    points = 1
    for side in shape:
        if side <= 0:
            raise AcfError(f"the header gives an impossible size, {size}")
        points *= side
    if points > MAX_POINTS:
        raise AcfError(
            f"the header claims {size} points, beyond the limit of {MAX_SIDE} x {MAX_SIDE}"
        )
    if points * item_size > available:
        raise AcfError(
            f"the file is cut off: its header claims {size} points ({points * item_size} bytes), "
            f"but it holds {max(available, 0)} bytes of data"
        )
