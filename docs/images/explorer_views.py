"""Takes explorer.png, explorer_conflict.png and explorer_sweep.png in JupyterLab.

It needs the dev extra and Chromium:

    PYTHONPATH=benchmarks python docs/images/explorer_views.py
"""

import re
import tempfile
from pathlib import Path

from _saving import save_png
from lab import chromium, jupyter_lab, settle
from playwright.sync_api import FloatRect, Locator, expect

OVERVIEW = """from patchscape.widget import Explorer
explorer = Explorer(kernel="python")
explorer.targets = explorer.targets.replace_class("forest", MESH=(360, 720))
explorer"""
CONFLICT = """import patchscape as ps
from patchscape.widget import Explorer

forest = ps.ClassTargets("forest", NP=12, PLAND=25, MESH=(400, 500))
Explorer(ps.Targets((256, 256), [forest]), seed=5, roughness=0.3, kernel="python")"""
DEFAULT = """from patchscape.widget import Explorer
Explorer(kernel="python")"""
MARGIN = 4  # pixels


def take(top: Locator, bottom: Locator, name: str) -> None:
    """Save the page from the top of one element to the bottom of another, at the first's width."""
    first, last = top.bounding_box(), bottom.bounding_box()
    if first is None or last is None:
        raise RuntimeError(f"A part of {name} is not on the page.")
    clip = FloatRect(
        x=first["x"] - MARGIN,
        y=first["y"] - MARGIN,
        width=first["width"] + 2 * MARGIN,
        height=last["y"] + last["height"] - first["y"] + 2 * MARGIN,
    )
    save_png(top.page.screenshot(clip=clip), name)


def take_overview(explorer: Locator) -> None:
    """Point at a patch, so that its area shows."""
    expect(explorer.get_by_text("possible").first).to_be_visible(timeout=60_000)
    explorer.locator(".ps-current canvas").first.hover(position={"x": 465, "y": 430})
    expect(explorer.get_by_text(re.compile("forest: .* cells"))).to_be_visible()
    take(explorer, explorer.locator(".ps-evidence"), "explorer.png")


def take_conflict(explorer: Locator) -> None:
    """Ask for fewer patches than the mesh size allows."""
    count = explorer.get_by_role("spinbutton", name="Value of forest NP")
    count.fill("4")
    count.press("Enter")
    expect(explorer.get_by_role("alert")).to_contain_text("Raise", timeout=60_000)
    settle(explorer)
    expect(explorer.get_by_text("possible 1,0")).to_be_visible()  # MESH's range comes later
    count.blur()
    take(explorer, explorer.get_by_role("group", name="Legend"), "explorer_conflict.png")


def take_sweep(explorer: Locator) -> None:
    expect(explorer.locator(".ps-metrics table")).to_be_visible(timeout=60_000)
    explorer.get_by_text("Sweep a control").click()
    explorer.get_by_role("spinbutton", name="Replicates of the sweep").fill("4")
    for roughness in ("0.3", "0.8"):
        explorer.get_by_role("slider", name="Roughness").fill(roughness)
        explorer.get_by_role("button", name="Sweep", exact=True).click()
        expect(explorer.get_by_text("44 of 44", exact=True)).to_be_hidden()
        expect(explorer.get_by_text("44 of 44", exact=True)).to_be_visible(timeout=60_000)
    expect(explorer.locator(".ps-metrics .ps-dimmed")).to_have_count(0)
    explorer.page.mouse.move(0, 0)
    analysis = explorer.locator(".ps-analysis")
    take(analysis, analysis.get_by_role("row", name="TCA"), "explorer_sweep.png")


def main() -> None:
    with (
        tempfile.TemporaryDirectory() as folder,
        jupyter_lab(Path(folder)) as lab,
        chromium() as browser,
    ):
        pictures = (OVERVIEW, take_overview), (CONFLICT, take_conflict), (DEFAULT, take_sweep)
        for cell, picture in pictures:
            with browser.new_page(viewport={"width": 1200, "height": 2600}) as page:
                picture(lab.explore(page, cell))


if __name__ == "__main__":
    main()
