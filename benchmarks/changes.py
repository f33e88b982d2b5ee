"""Change: how often steering succeeds, how good the optimiser is, and what both cost.

python benchmarks/changes.py [steering] [augusta] [exhaustive] [time]
"""

from __future__ import annotations

import itertools
import random
import sys
import time
import timeit
import tracemalloc
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np
from cases import DATA
from numpy.typing import NDArray
from scipy import ndimage

import patchscape as ps

Cells = NDArray[np.bool_]
TOWNS_AND_WATER = [11, 21, 22, 23, 24]


def areas_of(habitat: Cells, connectivity: int = 4) -> NDArray[np.int64]:
    labels, _ = ndimage.label(habitat, np.ones((3, 3)) if connectivity == 8 else None)
    return np.bincount(labels.ravel())[1:]


def mesh_of(habitat: Cells, connectivity: int = 4) -> float:
    return float((areas_of(habitat, connectivity) ** 2).sum() / habitat.size)


def as_map(habitat: Cells, connectivity: int = 4) -> ps.Landscape:
    return ps.read_landscape(habitat.astype(int), {"forest": 1}, connectivity=connectivity)


def _field(chance: np.random.Generator, shape: tuple[int, int]) -> NDArray[np.float64]:
    smooth = ndimage.gaussian_filter(chance.normal(size=shape), chance.uniform(1.5, 7))
    rough = ndimage.gaussian_filter(chance.normal(size=shape), 1)
    return np.asarray(smooth / smooth.std() + chance.uniform(0, 0.5) * rough / rough.std())


def nested_pair(seed: int, apart: float) -> tuple[Cells, Cells]:
    """Two random maps. The second lacks this share of the habitat of the first."""
    chance = np.random.default_rng(seed)
    shape = int(chance.integers(140, 161)), int(chance.integers(170, 191))
    first = _field(chance, shape)
    larger = first > np.quantile(first, 1 - chance.uniform(0.3, 0.65))
    second = first + chance.uniform(0, 1.5) * _field(chance, shape)
    return larger, larger & (second > np.quantile(second[larger], apart))


def targets_from(habitat: Cells, patches: int = 2, share: float = 0.03) -> ps.ClassTargets:
    """Its area, its NP within so many patches, and its MESH within this share."""
    count, mesh = len(areas_of(habitat)), mesh_of(habitat)
    return ps.ClassTargets(
        "forest",
        CA=int(habitat.sum()),
        NP=(max(count - patches, 1), count + patches),
        MESH=((1 - share) * mesh, (1 + share) * mesh),
    )


def _is_met(start: Cells, end: Cells, seed: int, slack: tuple[int, float]) -> bool:
    try:
        ps.change(as_map(start), targets_from(end, *slack), rng=seed)
    except ps.NotReachedError:
        return False
    return True


def _steering() -> None:
    print("| Step | Losses met | Gains met | Losses, tight | Gains, tight |\n|---|---|---|---|---|")
    for apart in (0.6, 0.3, 0.1, 0.03, 0.01, 0.003, 0.001):
        pairs = [nested_pair(seed, apart) for seed in range(100)]
        counts = [
            sum(
                _is_met(pair[first], pair[1 - first], seed, slack)
                for seed, pair in enumerate(pairs)
            )
            for slack in ((2, 0.03), (0, 0.0001))
            for first in (0, 1)
        ]
        print(f"| {100 * apart:g}% | {' | '.join(map(str, counts))} |", flush=True)


def restored_augusta(real: ps.Landscape, more: int) -> ps.Landscape:
    targets = ps.ClassTargets("41", CA=sum(real.structure["41"].areas) + more)
    return ps.change(real, targets, maximise="MESH", protected=TOWNS_AND_WATER, rng=1)


def _augusta() -> None:
    real = ps.read_landscape(DATA / "fragstats" / "augusta_nlcd.tif", connectivity=4)
    for more in (100, 500, 5000):
        start = time.perf_counter()
        found = restored_augusta(real, more).improvement
        seconds = time.perf_counter() - start
        values = ", ".join(f"{key} {found[key]:.1f}" for key in ("before", "after", "random"))
        print(f"{more} cells: MESH {values}; {seconds:.1f} s")


def tiny_cases(count: int, is_gain: bool) -> Iterator[tuple[float, float, float]]:
    """MESH on 6 x 6 cells: at first, after 2 to 4 cells change, and at the best of all choices."""
    for seed in range(count):
        chance = random.Random(seed)
        share, amount = 0.4 if is_gain else 0.6, chance.randint(2, 4)
        habitat = np.array([chance.random() < share for _ in range(36)]).reshape(6, 6)
        values = []
        for cells in itertools.combinations(np.flatnonzero(habitat != is_gain), amount):
            changed = habitat.copy()
            changed.flat[list(cells)] = is_gain
            values.append(mesh_of(changed))
        targets = ps.ClassTargets(
            "forest", CA=int(habitat.sum()) + (amount if is_gain else -amount)
        )
        aim: dict[str, Any] = {"maximise" if is_gain else "minimise": "MESH"}
        reached = mesh_of(ps.change(as_map(habitat), targets, rng=seed, **aim).array == 0)
        yield mesh_of(habitat), reached, max(values) if is_gain else min(values)


def _exhaustive() -> None:
    for is_gain in (True, False):
        cases = tiny_cases(200, is_gain)
        shares = np.array([(reached - first) / (best - first) for first, reached, best in cases])
        print(
            f"{'Gain' if is_gain else 'Loss'}: the best in {(shares > 0.999999).mean():.0%} of "
            f"maps; {shares.mean():.1%} of the best change on average, {shares.min():.0%} at worst"
        )


def decline(side: int) -> tuple[ps.Landscape, list[ps.ClassTargets]]:
    """From 60% to 10% in 10 steps, towards ever more and smaller patches."""
    field = ndimage.gaussian_filter(np.random.default_rng(1).normal(size=(side, side)), 8)
    start, scale = field > np.quantile(field, 0.4), (side / 500) ** 2
    steps = []
    for step in range(1, 11):
        share, count = 60 - 5 * step, round((20 + 15 * step) * scale)
        mesh = mesh_of(start) * 0.5**step
        steps.append(
            ps.ClassTargets(
                "forest", PLAND=share, NP=(count - 2, count + 2), MESH=(0.97 * mesh, 1.03 * mesh)
            )
        )
    return as_map(start), steps


def _time() -> None:
    for side, kernel in ((500, "python"), (500, "numba"), (1581, "numba")):
        start, steps = decline(side)
        work = partial(ps.trajectory, start, steps, rng=1, kernel=kernel)
        seconds = min(timeit.repeat(work, number=1, repeat=3))
        tracemalloc.start()
        work()
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        print(
            f"{side} x {side}, {kernel}: {seconds:.2f} s, {1e6 * seconds / side**2:.1f} µs and "
            f"{peak / side**2:.0f} bytes a cell",
            flush=True,
        )


_PARTS: dict[str, Callable[[], None]] = {
    "steering": _steering,
    "augusta": _augusta,
    "exhaustive": _exhaustive,
    "time": _time,
}

if __name__ == "__main__":
    for part in sys.argv[1:] or _PARTS:
        _PARTS[part]()
