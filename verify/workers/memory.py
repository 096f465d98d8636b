"""Giving freed memory back to the system."""

import ctypes
import gc
from contextlib import suppress


def give_back() -> None:
    """Objects that refer to each other wait for a collection, and the GNU C library keeps what was
    freed between blocks in use unless it is asked."""
    gc.collect()
    with suppress(AttributeError, OSError, TypeError):
        ctypes.CDLL(None).malloc_trim(0)
