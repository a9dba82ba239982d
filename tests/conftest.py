"""How the tests share the machine. Nothing here changes what a test checks."""
import os
import sys
from pathlib import Path

import pytest

# A thread that waits for another must sleep, since other tests want its core.
os.environ.setdefault("OMP_WAIT_POLICY", "passive")
# Scripts run in this Python. Another on the path may be slow to start, or lack NumPy.
os.environ["PATH"] = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"


@pytest.hookimpl(optionalhook=True)
def pytest_xdist_auto_num_workers():
    """One more than the cores, because a test often waits for the disk or for a signal."""
    return len(os.sched_getaffinity(0)) + 1


def pytest_collection_modifyitems(items):
    """The slow tests start first, so that short ones keep every core busy to the end."""
    items.sort(key=lambda item: item.get_closest_marker("slow") is None)
