"""Where the machine's time goes. It reads /proc, so elsewhere than Linux it counts nothing."""

import os
import time
from collections import Counter, defaultdict
from contextlib import suppress
from pathlib import Path

from tests.stack.install import Install


def cpu_seconds(install: Install) -> Counter[str]:
    """Return the CPU time so far of each server, with its children, and of this process."""
    ticks, children = Counter[int](), defaultdict(list)
    for path in Path("/proc").glob("[0-9]*/stat"):
        with suppress(OSError):  # It has just ended.
            fields, pid = path.read_text().rpartition(")")[2].split(), int(path.parent.name)
            ticks[pid] = sum(map(int, fields[11:15]))
            children[int(fields[1])].append(pid)

    def family(pid: int) -> int:
        return ticks[pid] + sum(map(family, children[pid]))

    used = {
        process.log.stem: family(process.running.pid) / os.sysconf("SC_CLK_TCK")
        for process in install.processes
    }
    return Counter(used | {"load generator": time.process_time()})
