"""Makes glibc give freed memory back to the system. With any other C library it does nothing."""

import ctypes
import sys

_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD, _M_ARENA_MAX = -1, -3, -8
_PR_SET_THP_DISABLE = 41
_LARGE = 2**20  # bytes

_library = ctypes.CDLL(None) if sys.platform == "linux" else None
_glibc = _library if hasattr(_library, "malloc_trim") else None


def keep_the_heap_small() -> None:
    if _glibc:
        # Or what each thread has freed is kept for that thread alone.
        _glibc.mallopt(_M_ARENA_MAX, 1)
        # Or arrays of up to 32 MB move into the heap, and what lasts is then scattered over the holes they leave.
        _glibc.mallopt(_M_MMAP_THRESHOLD, _LARGE)
        _glibc.mallopt(_M_TRIM_THRESHOLD, 4 * _LARGE)
        # Or the kernel fills those holes again, to make pages of 2 MB.
        _glibc.prctl(_PR_SET_THP_DISABLE, *map(ctypes.c_ulong, (1, 0, 0, 0)))


def give_back_free_pages() -> None:
    if _glibc:
        _glibc.malloc_trim(0)
