"""What a child process uses. Linux only."""

import re
import subprocess
import time
from pathlib import Path


def peak_memory(child: subprocess.Popen[bytes], every: float) -> int:
    """Waits for it, and gives bytes.

    `getrusage` would count this process's too, which the child began as.
    """
    peak = 0
    while child.poll() is None:
        if found := re.search(r"VmHWM:\s*(\d+)", Path(f"/proc/{child.pid}/status").read_text()):
            peak = max(peak, 1024 * int(found[1]))
        time.sleep(every)
    return peak
