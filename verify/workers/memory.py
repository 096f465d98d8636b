"""When freed memory goes back to the system."""

import ctypes
import gc
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress

_TRIM_THRESHOLD, _MMAP_THRESHOLD, _ARENA_MAX = -1, -3, -8  # from the GNU C library's malloc.h


def keep_freed() -> None:
    """Otherwise each large array takes fresh pages, which the system has to clear one by one."""
    with suppress(AttributeError, OSError, TypeError):
        for setting, value in (_TRIM_THRESHOLD, 2**28), (_MMAP_THRESHOLD, 2**25), (_ARENA_MAX, 1):
            ctypes.CDLL(None).mallopt(setting, value)


def give_back() -> None:
    """Objects that refer to each other wait for a collection, and the GNU C library keeps what was
    freed between blocks in use unless it is asked."""
    gc.collect()
    with suppress(AttributeError, OSError, TypeError):
        ctypes.CDLL(None).malloc_trim(0)


@contextmanager
def importing() -> Iterator[None]:
    """Modules live to the end, so searching them for garbage would waste a fifth of the time."""
    was_enabled, count = gc.isenabled(), len(sys.modules)
    gc.disable()
    try:
        yield
    finally:
        if len(sys.modules) > count:
            gc.freeze()
        if was_enabled:
            gc.enable()
