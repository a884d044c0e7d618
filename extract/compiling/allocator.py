"""One hint to the C library's memory allocator."""

import numpy as np


def keep_freed_memory() -> None:
    """Spare every image the cost of a few megabytes of fresh pages.

    glibc hands freed memory back to the system until it has seen one block this large freed.
    """
    np.empty(16 << 20, np.uint8)
