"""Time and peak memory for each cell as the grid grows. Each case has a fresh process. Linux only.

python benchmarks/scale.py
"""

from __future__ import annotations

import json
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import patchscape as ps

SIDES = (500, 1600, 5000)


def resident(key: str) -> int:
    lines = Path("/proc/self/status").read_text().splitlines()
    return 1024 * int(next(line.split()[1] for line in lines if line.startswith(key)))


def one(side: int, kind: str, kernel: str) -> None:
    """Solve, make the terrain, grow and save. The libraries are loaded first, by a tiny job."""

    def job(side: int, folder: str) -> float:
        count = side * side // 250 if kind == "many small" else 1
        targets = ps.Targets((side, side), [ps.ClassTargets("a", NP=count, PLAND=25)])
        start = time.perf_counter()
        ps.generate(targets, kernel=kernel, rng=1, progress=False).save(Path(folder, "a.tif"))
        return time.perf_counter() - start

    with tempfile.TemporaryDirectory() as folder:
        job(40, folder)
        before = resident("VmRSS")
        Path("/proc/self/clear_refs").write_text("5")  # start the peak afresh
        seconds, peak = job(side, folder), resident("VmHWM") - before
    print(json.dumps([seconds, peak]))


def fresh(side: int, kind: str, kernel: str) -> list[float]:
    output = subprocess.check_output([sys.executable, __file__, str(side), kind, kernel])
    return list(json.loads(output))


def main() -> None:
    print(f"| Patches | Kernel | {' | '.join(f'{side:,}²' for side in SIDES)} |\n{'|---' * 5}|")
    for kind in ("many small", "one giant"):
        for kernel in ("python", "numba"):
            runs = [[fresh(side, kind, kernel) for side in SIDES] for _ in range(3)]
            cells = []
            for side, own in zip(SIDES, zip(*runs, strict=True), strict=True):
                seconds, peak = (statistics.median(each) for each in zip(*own, strict=True))
                cells.append(f"{1e9 * seconds / side**2:,.0f} ns, {peak / side**2:.0f} B")
            print(f"| {kind.capitalize()} | {kernel} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    one(int(sys.argv[1]), *sys.argv[2:]) if sys.argv[1:] else main()
