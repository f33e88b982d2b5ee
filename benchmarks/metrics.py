"""The class metrics that patchscape and pylandstats share, on the Augusta raster, in turn.

python benchmarks/metrics.py
"""

from __future__ import annotations

import statistics
import time
from collections.abc import Callable
from functools import partial

import pylandstats
import rasterio
from cases import DATA

import patchscape as ps

SHARED = {
    "CA": "total_area", "PLAND": "proportion_of_landscape", "NP": "number_of_patches",
    "PD": "patch_density", "LPI": "largest_patch_index", "TE": "total_edge", "ED": "edge_density",
    "LSI": "landscape_shape_index", "MESH": "effective_mesh_size", "AREA_MN": "area_mn",
    "SHAPE_MN": "shape_index_mn", "TCA": "total_core_area",
    "NDCA": "number_of_disjunct_core_areas", "ENN_MN": "euclidean_nearest_neighbor_mn",
}  # fmt: skip


def seconds(job: Callable[[], object]) -> float:
    start = time.perf_counter()
    job()
    return time.perf_counter() - start


def main() -> None:
    with rasterio.open(DATA / "fragstats" / "augusta_nlcd.tif") as dataset:
        cells = dataset.read(1)

    def theirs(keys: list[str]) -> None:
        landscape = pylandstats.Landscape(cells, res=(30, 30))
        landscape.compute_class_metrics_df(metrics=[SHARED[key] for key in keys])

    print("| Metrics | pylandstats | patchscape | Ratio |\n|---|---|---|---|")
    for label, keys in (("All 14", [*SHARED]), ("Without cores and ENN_MN", [*SHARED][:-3])):
        ours = partial(ps.measure, cells, "class", keys, units="fragstats", cell_size=30)
        runs = [(seconds(partial(theirs, keys)), seconds(ours)) for _ in range(4)][1:]  # 1 warms up
        a, b = (1000 * statistics.median(times) for times in zip(*runs, strict=True))
        print(f"| {label} | {a:,.0f} ms | {b:,.0f} ms | {a / b:.0f}× |", flush=True)


if __name__ == "__main__":
    main()
