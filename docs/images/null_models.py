"""Draws null_test.png from the NLCD map of Augusta, and takes explorer_null_test.png.

It needs the dev extra, Chromium and the reference data:

    PYTHONPATH=benchmarks python docs/images/null_models.py
"""

import tempfile
from pathlib import Path

from _saving import save_figure, save_png
from cases import DATA
from lab import chromium, jupyter_lab, settle

import patchscape as ps

AUGUSTA = DATA / "fragstats" / "augusta_nlcd.tif"
START = f"""import patchscape as ps
from patchscape.widget import Explorer
real = ps.read_landscape({str(AUGUSTA)!r}, {{"wetland": [90, 95]}})
Explorer(ps.NullModel(real, "wetland"), kernel="numba")"""


def draw_test() -> None:
    real = ps.read_landscape(AUGUSTA, {"forest": [41, 42, 43]})
    test = ps.null_test(real, "forest", rng=1)
    save_figure(test.plot(), "null_test.png")


def take_explorer() -> None:
    with (
        tempfile.TemporaryDirectory() as folder,
        jupyter_lab(Path(folder)) as lab,
        chromium() as browser,
        browser.new_page(viewport={"width": 1500, "height": 1400}) as page,
    ):
        explorer = lab.explore(page, START)
        for title in ("Same patch areas", "Same patch shapes"):
            explorer.get_by_role("radio", name=title).check()
            settle(explorer)
            explorer.get_by_role("button", name="Test this null model").click()
            explorer.get_by_role("button", name="Stop the test").wait_for()
            explorer.get_by_role("button", name="Test this null model").wait_for(timeout=300_000)
        box = explorer.locator(".ps-targets:visible").bounding_box()
        whole = explorer.bounding_box()
        assert box is not None
        assert whole is not None
        whole["height"] = box["y"] + box["height"] - whole["y"]
        save_png(page.screenshot(clip=whole), "explorer_null_test.png")


if __name__ == "__main__":
    draw_test()
    take_explorer()
