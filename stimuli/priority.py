"""The frame loop's claim on the processor."""

import os
import sys
from contextlib import suppress

import psutil

# Well ahead of ordinary programs. A real-time class could starve the process that handles Esc.
_NICENESS = -10


def raise_priority() -> bool:
    """Put this process before ordinary ones as far as the system allows, and say whether it did."""
    if sys.platform == "win32":
        with suppress(psutil.Error):
            psutil.Process().nice(psutil.HIGH_PRIORITY_CLASS)
            return True
        return False
    # On Linux each thread has its own, and one left behind would hold Python's lock as it waits.
    threads = [each.id for each in psutil.Process().threads()] if sys.platform == "linux" else [0]
    for niceness in range(_NICENESS, os.getpriority(os.PRIO_PROCESS, 0)):
        with suppress(PermissionError):
            for thread in threads:
                with suppress(ProcessLookupError):
                    os.setpriority(os.PRIO_PROCESS, thread, niceness)
            return True
    return False
