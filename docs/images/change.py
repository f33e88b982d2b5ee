"""Draws change.png, and takes explorer_change.png. It needs the dev extra and Chromium:

PYTHONPATH=benchmarks python docs/images/change.py
"""

import tempfile
from pathlib import Path
from typing import Any

import matplotlib.pyplot as plt
from _saving import save_figure, save_png
from lab import chromium, jupyter_lab, settle
from matplotlib.colors import ListedColormap

import patchscape as ps
from patchscape.support.palette import GAINED_COLOUR, LOST_COLOUR, MATRIX_COLOUR, hex_colour

COLOURS = [*map(hex_colour, (MATRIX_COLOUR, LOST_COLOUR, GAINED_COLOUR)), "#009e73"]
START = """import patchscape as ps
from patchscape.widget import Explorer
forest = ps.ClassTargets("forest", NP=12, PLAND=35)
start = ps.generate(ps.Targets((200, 200), [forest]), solid=True, min_distance=4, rng=2)
steps = [ps.ClassTargets("forest", PLAND=share) for share in (32, 29, 26, 23, 20)]
steps += [ps.Step(ps.ClassTargets("forest", PLAND=p), way="corridors") for p in (20.5, 21, 21.5)]
Explorer(ps.trajectory(start, steps, way="shrinkage", rng=1), kernel="python")"""


def draw_ways() -> None:
    forest = ps.ClassTargets("forest", NP=18, PLAND=40)
    start = ps.generate(ps.Targets((150, 150), [forest]), solid=True, min_distance=4, rng=2)
    panels: dict[str, tuple[dict[str, Any], dict[str, Any]]] = {
        **{way: ({"PLAND": 33}, {"way": way}) for way in ("shrinkage", "attrition", "perforation")},
        "dissection": ({"PLAND": 37}, {"way": "dissection"}),
        "NP=60": ({"PLAND": 28, "NP": 60}, {}),
        **{way: ({"PLAND": 43}, {"way": way}) for way in ("expansion", "new_patches", "corridors")},
        'maximise="MESH"': ({"PLAND": 40.3}, {"maximise": "MESH"}),
        'minimise="MESH"': ({"PLAND": 39}, {"minimise": "MESH"}),
    }
    figure, axes = plt.subplots(2, 5, figsize=(12.5, 5.4), layout="constrained")
    for ax, (title, (targets, how)) in zip(axes.flat, panels.items(), strict=True):
        after = ps.change(start, ps.ClassTargets("forest", **targets), rng=1, **how)
        kinds = (start.array == 0) + 2 * (after.array == 0)
        ax.imshow(kinds, ListedColormap(COLOURS), vmin=0, vmax=3, interpolation="nearest")
        ax.set(title=title, xticks=[], yticks=[])
    save_figure(figure, "change.png")


def take_explorer() -> None:
    with (
        tempfile.TemporaryDirectory() as folder,
        jupyter_lab(Path(folder)) as lab,
        chromium() as browser,
        browser.new_page(viewport={"width": 1200, "height": 1600}) as page,
    ):
        explorer = lab.explore(page, START)
        explorer.locator('.ps-course [aria-busy="false"] circle').last.wait_for()
        settle(explorer)
        box, whole = explorer.locator(".ps-change").bounding_box(), explorer.bounding_box()
        assert box is not None
        assert whole is not None
        whole["height"] = box["y"] + box["height"] - whole["y"]
        save_png(page.screenshot(clip=whole), "explorer_change.png")


if __name__ == "__main__":
    draw_ways()
    take_explorer()
