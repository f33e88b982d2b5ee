"""Growth beside flsgen's jar: warm, in turn, in one process.

python benchmarks/growth.py --jar flsgen-core-1.2.0.jar
"""

from __future__ import annotations

import argparse
import statistics
import subprocess
import sys
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import rasterio
from cases import DATA, USE_CASE_1
from flsgen_jar import Flsgen

import patchscape as ps

KERNELS = ("python", "numba")
FOREST, ELEVATION = (DATA / "new_caledonia" / name for name in ("forest.tif", "elevation.tif"))

# VmHWM starts afresh in a new program; getrusage would count this process and its JVM too.
_PEAK = """
import sys, patchscape as ps
structure = ps.extract_structure(sys.argv[1], [0, 1], 8)
ps.generate(structure, sys.argv[2], terrain_dependency=0.9, connectivity=8, kernel=sys.argv[3])
print(next(line.split()[1] for line in open("/proc/self/status") if line.startswith("VmHWM")))
"""


def row(label: str, theirs: Callable[[], Any], ours: Callable[..., Any], runs: int) -> None:
    """Time the three in turn, after two rounds of warming up, and print the medians."""
    times: list[list[float]] = [[], [], []]
    for seed in range(runs + 2):
        jobs = [theirs]
        jobs += [partial(ours, rng=seed, kernel=kernel, progress=False) for kernel in KERNELS]
        for job, taken in zip(jobs, times, strict=True):
            start = time.perf_counter()
            job()
            taken.append(time.perf_counter() - start)
    flsgen, *others = (1000 * statistics.median(taken[2:]) for taken in times)
    cells = " | ".join(f"{ms:,.0f} ms, {flsgen / ms:.1f}×" for ms in others)
    print(f"| {label} | {flsgen:,.0f} ms | {cells} |", flush=True)


def use_case_1(flsgen: Flsgen, runs: int) -> None:
    targets = ps.read_recipe(USE_CASE_1).targets
    assert targets is not None
    structure = ps.solve(targets, rng=1)
    read = flsgen.read(structure)

    def theirs(td: float, distance: int) -> None:
        flsgen.generate(read, flsgen.terrain(structure.shape, roughness=0.2), td, distance, 4)

    for distance, td in ((4, 0.5), (2, 0), (2, 0.5), (2, 1)):
        ours = partial(
            ps.generate, structure, roughness=0.2, terrain_dependency=td, min_distance=distance
        )
        row(f"Use case 1, distance {distance}, td {td}", partial(theirs, td, distance), ours, runs)


def new_caledonia(flsgen: Flsgen, runs: int) -> None:
    structure = ps.extract_structure(FOREST, [0, 1], 8)
    with rasterio.open(ELEVATION) as dataset:
        elevation = dataset.read(1)
    terrain = flsgen.terrain(structure.shape, elevation)
    theirs = partial(flsgen.generate, flsgen.read(structure), terrain, 0.9, 2, 8)
    ours = partial(ps.generate, structure, elevation, terrain_dependency=0.9, connectivity=8)
    row("New Caledonia", theirs, ours, runs)
    if sys.platform == "linux":
        command = [sys.executable, "-c", _PEAK, str(FOREST), str(ELEVATION)]
        peaks = [int(subprocess.check_output([*command, kernel])) / 1024 for kernel in KERNELS]
        print(f"| New Caledonia, peak memory | | {peaks[0]:.0f} MB | {peaks[1]:.0f} MB |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--jar", type=Path, required=True, help="flsgen-core-1.2.0.jar")
    parser.add_argument("--runs", type=int, default=21)
    arguments = parser.parse_args()
    flsgen = Flsgen(arguments.jar)
    print("| Work | flsgen | Python kernel | numba kernel |\n|---|---|---|---|")
    use_case_1(flsgen, arguments.runs)
    if FOREST.exists():
        new_caledonia(flsgen, arguments.runs)
    else:
        print(f"New Caledonia is left out: {FOREST} is absent.")


if __name__ == "__main__":
    main()
