"""Gwyddion's levelling and row ACF, called in its C library."""

from __future__ import annotations

import ctypes
import ctypes.util
from ctypes import c_double, c_int, c_void_p
from typing import Any

import numpy as np
from numpy.typing import NDArray

# The highest degree that the row ACF of Gwyddion 2.62 can level by.
DEGREE = 1
_MASK_EXCLUDE = 0
_SIGNATURES: dict[str, tuple[Any, ...]] = {
    "gwy_data_field_new": (c_void_p, c_int, c_int, c_double, c_double, c_int),
    "gwy_data_field_get_data": (c_void_p, c_void_p),
    "gwy_data_field_area_row_acf": (c_void_p, c_void_p, c_void_p, *[c_int] * 6, c_void_p),
    "gwy_data_line_get_val": (c_double, c_void_p, c_int),
    "g_object_unref": (None, c_void_p),
}


def load() -> Any:
    """Load libgwyprocess and return it, or None if it is not installed."""
    name = ctypes.util.find_library("gwyprocess2")
    if name is None:
        return None
    # libgwyprocess uses libgwyddion without being linked to it, so load that first.
    base = ctypes.CDLL(ctypes.util.find_library("gwyddion2"), ctypes.RTLD_GLOBAL)
    library = ctypes.CDLL(name)
    library.gwy_version_string = base.gwy_version_string  # type: ignore[attr-defined]
    library.gwy_process_type_init()
    library.gwy_version_string.restype = ctypes.c_char_p
    for function, (result, *arguments) in _SIGNATURES.items():
        getattr(library, function).restype = result
        getattr(library, function).argtypes = arguments
    return library


class Field:
    """An image and its mask in Gwyddion's memory."""

    def __init__(self, library: Any, z: NDArray[Any], mask: NDArray[Any] | None) -> None:
        self._library, (self._rows, self._columns) = library, z.shape
        self._field, self._mask = self._copy(z), None if mask is None else self._copy(mask)

    def _copy(self, values: NDArray[Any]) -> int:
        field = self._library.gwy_data_field_new(self._columns, self._rows, 1.0, 1.0, 0)
        values = np.ascontiguousarray(values, float)
        ctypes.memmove(
            self._library.gwy_data_field_get_data(field), values.ctypes.data, values.nbytes
        )
        return field

    def level_and_acf(self) -> float:
        """Level the rows and compute their ACF. Returns G(0), so that it can be checked."""
        library, data = self._library, (self._field, self._mask, _MASK_EXCLUDE)
        terms = DEGREE + 1
        acf = library.gwy_data_field_area_row_acf(
            *data, 0, 0, self._columns, self._rows, terms, None
        )
        variance = library.gwy_data_line_get_val(acf, 0)
        library.g_object_unref(acf)
        return variance

    def close(self) -> None:
        for field in filter(None, (self._field, self._mask)):
            self._library.g_object_unref(field)
