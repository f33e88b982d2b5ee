"""The null test: its time on Augusta's forest, and its calibration.

python benchmarks/null_models.py [time] [calibration]
"""

from __future__ import annotations

import sys
import time
import warnings

import numpy as np
from cases import DATA
from numpy.typing import NDArray
from scipy import stats

import patchscape as ps

RUNGS = ("amount", "areas", "edge", "shapes")
_AREAS = [4, 5, 6, 8, 9, 11, 14, 17, 21, 26, 33, 46]


def _scattered(side: int, seed: int) -> ps.Landscape:
    structure = ps.Structure((side, side), [ps.ClassStructure("forest", _AREAS)])
    return ps.generate(structure, solid=True, rng=seed)


def clustered(seed: int) -> ps.Landscape:
    """Two groups of patches, each a sixteenth of the map."""
    cells = np.full((120, 120), -1)
    cells[10:40, 15:45], cells[70:100, 80:110] = (_scattered(30, seed + k).array for k in (0, 999))
    return ps.read_landscape(cells, {"forest": 0})


def p_values(keep: str, trials: int, n: int) -> NDArray[np.float64]:
    """Of ENN_MN, for "real" maps that are themselves null maps of that model."""
    start, found = _scattered(36, 1), []
    for trial in range(trials):
        real = ps.null_landscape(start, 0, keep, rng=trial)
        test = ps.null_test(real, 0, "ENN_MN", keep=keep, n=n, rng=trial, workers=1)
        found.append(test.table()["p"][0])
    return np.array(found)


def _calibration() -> None:
    print("| Null model | p ≤ 0.05 | p ≤ 0.25 | p ≤ 0.5 | χ² test of uniformity | Clusters found |")
    print("|---|---|---|---|---|---|")
    for keep in RUNGS:
        found = p_values(keep, 200, 39)
        shares = " | ".join(f"{(found <= p + 1e-9).mean():.1%}" for p in (0.05, 0.25, 0.5))
        uniform = stats.chisquare(np.histogram(found - 1e-9, 10, (0, 1))[0]).pvalue
        tests = (
            ps.null_test(clustered(seed), 0, "ENN_MN", keep=keep, n=39, rng=seed, workers=1)
            for seed in range(20)
        )
        rejected = sum(test.table()["p"][0] <= 0.05 for test in tests)
        print(f"| {keep} | {shares} | p = {uniform:.2f} | {rejected} of 20 |", flush=True)


def _time() -> None:
    real = ps.read_landscape(DATA / "fragstats" / "augusta_nlcd.tif", {"forest": [41, 42, 43]})
    ps.null_landscape(real, "forest", "edge", rng=1, kernel="numba")  # so that numba has compiled
    print("| Null model | 99 null maps | Beside amount | Failed |\n|---|---|---|---|")
    times = []
    for keep in (*RUNGS, RUNGS):
        start = time.perf_counter()
        table = ps.null_test(real, "forest", keep=keep, rng=1, workers=2, kernel="numba").table()
        times.append(time.perf_counter() - start)
        name = keep if isinstance(keep, str) else "All four in one call"
        failed = table["failed"][table["metric"] == "ED"].sum()
        print(
            f"| {name} | {times[-1]:.0f} s | {times[-1] / times[0]:.1f}× | {failed} |", flush=True
        )


if __name__ == "__main__":
    warnings.simplefilter("ignore", ps.PatchscapeWarning)
    for part in sys.argv[1:] or ("time", "calibration"):
        {"time": _time, "calibration": _calibration}[part]()
