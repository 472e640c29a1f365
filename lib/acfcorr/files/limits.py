"""The size limit that every reader applies before it allocates."""

from ..core.errors import AcfError

MAX_SIDE = 32768
MAX_POINTS = MAX_SIDE**2


def check_claim(shape: tuple[int, ...], item_size: int, available: int) -> None:
    """Raise an AcfError if a header claims an impossible size, or more than the file holds."""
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
