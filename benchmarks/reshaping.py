"""Crowded placement beside restarts alone, and edge targets beside plain growth.

python benchmarks/reshaping.py
"""

from __future__ import annotations

import statistics
import time
from contextlib import suppress
from typing import Any

from cases import crowded, within_a_per_cent

import patchscape as ps

EDGES = {
    (500, "raised"): (60_000, 30_000, 30_000),
    (500, "mixed"): (40_000, 8_000, 20_000),
    (500, "lowered"): (8_000, 5_000, 4_000),
    (50, "raised"): (600, 330, 330),
    (50, "lowered"): (220, 140, 110),
}


def seconds(source: ps.Structure | ps.Targets, **options: Any) -> float:
    start = time.perf_counter()
    ps.generate(source, progress=False, **options)
    return time.perf_counter() - start


def crowding() -> None:
    print(
        "| Cover | Distance | Restarts alone | With repair | Median time |\n|---|---|---|---|---|"
    )
    for cover, distance in ((90, 2), (95, 2), (99, 2), (100, 1), (100, 2)):
        times: dict[bool, list[float]] = {False: [], True: []}
        for seed in range(20):
            for repair, taken in times.items():
                with suppress(ps.PlacementError):
                    options = {"min_distance": distance, "repair": repair, "rng": seed}
                    taken.append(seconds(crowded(cover, seed), **options))
        counts = " | ".join(f"{len(taken)} of 20" for taken in times.values())
        print(
            f"| {cover}% | {distance} | {counts} | {statistics.median(times[True] or [0]):.1f} s |"
        )


def edges() -> None:
    print("\n| Size | Edges | Python kernel | numba kernel |\n|---|---|---|---|")
    for (side, label), lengths in EDGES.items():
        counts = (40, 30, 20) if side > 50 else (4, 3, 2)
        parts = zip("abc", counts, (20, 10, 10), lengths, strict=True)
        classes = [
            ps.ClassTargets(c, NP=n, PLAND=p, TE=within_a_per_cent(e)) for c, n, p, e in parts
        ]
        shaped = ps.Targets((side, side), classes)
        plain = shaped.replace(classes=[c.replace(TE=None) for c in classes])
        cells = []
        for kernel in ("python", "numba"):
            runs = [[seconds(t, kernel=kernel, rng=s) for t in (shaped, plain)] for s in range(6)]
            ours, bare = zip(*runs[1:], strict=True)  # the first warms up
            cells.append(f"{max(ours):.2f} s, {max(ours) / statistics.median(bare):.0f}×")
        print(f"| {side} × {side} | {label} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    crowding()
    edges()
