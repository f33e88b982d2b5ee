"""Using the explorer in a browser, in either host."""

import base64
import io
import re
import shutil

import numpy as np
import pandas as pd
import pytest
import rasterio
from cases import ROOT
from front_end import write_raster
from helpers import raster
from lab import settle
from land import CODES, NAMES
from oracles import patch_areas
from PIL import Image
from playwright.sync_api import expect

import patchscape as ps

expect.set_options(timeout=90_000)

LEGEND_COLOURS = """legend => [...legend.querySelectorAll(".ps-swatch")]
    .map((swatch) => swatch.style.background.match(/\\d+/g).map(Number))"""


def violations(page, within=None):
    """What axe-core finds, with its rule on the size of touch targets too."""
    if not page.evaluate("Boolean(window.axe)"):
        page.evaluate((ROOT / "js/node_modules/axe-core/axe.min.js").read_text("utf-8") + ";0")
    found = page.evaluate(
        """async (within) => {
            const rules = { "target-size": { enabled: true } };
            const options = { resultTypes: ["violations"], rules };
            return (await axe.run(within ?? document, options)).violations;
        }""",
        within,
    )
    return [
        (rule["id"], n["html"][:120], n["failureSummary"]) for rule in found for n in rule["nodes"]
    ]


def control(explorer, role, name):
    return explorer.get_by_role(role, name=name, exact=True)


def canvas(explorer):
    return explorer.get_by_role("img", name=re.compile("^Landscape"))


def type_in(explorer, name, text, role="spinbutton"):
    box = control(explorer, role, name)
    for _ in range(3):  # after a click in a cell, JupyterLab may take the focus back just then
        box.fill(str(text))
        if box.input_value() == str(text):
            break
    box.press("Enter")


def drag(page, slider, start, end, steps=25):
    """Drag between two fractions of the track, and keep the button down."""
    slider.scroll_into_view_if_needed()
    box = slider.bounding_box()
    x0, x1 = (box["x"] + 8 + (box["width"] - 16) * at for at in (start, end))
    page.mouse.move(x0, box["y"] + box["height"] / 2)
    page.mouse.down()
    page.mouse.move(x1, box["y"] + box["height"] / 2, steps=steps)


def load(explorer, label, path):
    explorer.get_by_label(label).set_input_files(path)
    settle(explorer)
    expect(explorer.locator(".ps-error, .ps-problem")).to_have_count(0)


def export(page, explorer, label, folder):
    control(explorer, "button", "Export").click()
    with page.expect_download() as download:
        control(explorer, "button", label).click()
    download.value.save_as(folder / download.value.suggested_filename)
    if download.value.suggested_filename == "landscape.zip":  # an ASCII grid with its .prj
        shutil.unpack_archive(folder / "landscape.zip", folder)
        return folder / "landscape.asc"
    return folder / download.value.suggested_filename


def pixels(element):
    return decoded(element.evaluate("canvas => canvas.toDataURL()"))


def decoded(url):
    return np.asarray(Image.open(io.BytesIO(base64.b64decode(url.split(",")[1]))).convert("RGBA"))


def cells_shown(explorer, shape, element=None):
    """The classes as read off the canvas, by the legend's colours."""
    control(explorer, "radio", "Classes").check()
    settle(explorer)
    legend = control(explorer, "group", "Legend")
    return cells_in(pixels(element or canvas(explorer)), shape, legend.evaluate(LEGEND_COLOURS))


def cells_in(picture, shape, colours):
    centres = []
    for axis, count in enumerate(shape):
        used = np.flatnonzero(picture[..., 3].any(axis=1 - axis))
        centres.append(
            used[0] + ((np.arange(count) + 0.5) * (np.ptp(used) + 1) / count).astype(int)
        )
    samples, cells = picture[np.ix_(*centres)], np.full(shape, -9999)
    for value, colour in zip([*range(len(colours) - 1), -1], colours, strict=True):
        cells[(samples == [*colour, 255]).all(axis=2)] = value
    return cells


def open_the_sweep(explorer):
    if not control(explorer, "button", "Sweep").is_visible():
        explorer.get_by_text("Sweep a control").click()


def sweep(explorer, name, start, end, steps, folder):
    """Sweep a control, and give the series that is downloaded."""
    open_the_sweep(explorer)
    control(explorer, "combobox", "Control to sweep").select_option(label=name)
    for box, value in (("Sweep from", start), ("Sweep to", end), ("Steps of the sweep", steps)):
        type_in(explorer, box, value)
    control(explorer, "button", "Sweep").click()
    expect(explorer.get_by_text(f"{steps} of {steps}", exact=True)).to_be_visible()
    with explorer.page.expect_download() as download:
        control(explorer, "button", "Download the sweep").click()
    shutil.unpack_archive(download.value.path(), folder, "zip")
    return ps.read_series(folder)


def use_untidy_files(explorer, folder):
    inside, heights = np.tri(50, 60, 20, dtype=bool), ps.models.perlin((25, 30), rng=1)
    mask = write_raster(folder / "côte 1.tif", np.where(inside, 0, -3.4e38).astype("float32"))
    terrain = write_raster(folder / "t.tif", heights)
    classes = '[{"name": "<b>é</b>", "np": "3", "CA": 4e2},]'
    text = '{"MaskRasterPath": "d\\\\côte 1.tif", "classes": ' + classes + "}"
    (folder / "t.json").write_text(text, "utf-16")
    labels = {"Targets, structure or recipe": folder / "t.json", "Mask": mask, "Terrain": terrain}
    for label, path in labels.items():
        explorer.get_by_label(f"{label} file").set_input_files(path)
        settle(explorer)
    expect(explorer.get_by_role("alert")).to_contain_text("25 x 30 cells of 20")
    control(explorer, "button", "Resample the terrain").click()
    expect(control(explorer, "group", "Legend")).to_contain_text("<b>é</b>")
    recipe = ps.read_recipe(export(explorer.page, explorer, "Recipe", folder))
    assert recipe.targets == ps.Targets(
        None, [ps.ClassTargets("<b>é</b>", NP=3, CA=400)], mask=inside
    )
    with pytest.warns(ps.PatchscapeWarning, match="The terrain has no data"):
        assert np.array_equal(cells_shown(explorer, (50, 60)), recipe.run().array)


def use_doubtful_files(explorer, folder):
    """What Python assumes or doubts reaches the page: on loading, and beside the results."""
    cells = np.where(np.tri(50, 60, 20) > 0, 5, -9999).astype("int16")
    mercator = ps.Georeference(x=1e6, y=8.4e6, resolution=100, crs=3857)
    explorer.get_by_label("Mask file").set_input_files(raster(folder / "m.tif", cells, mercator))
    expect(explorer.get_by_text(re.compile("Loaded m.tif. The value -9999 fills"))).to_be_visible()
    expect(explorer.get_by_text(re.compile("The CRS distorts this place"))).to_be_visible()
    type_in(explorer, "Value of minimum distance", 1)
    control(explorer, "combobox", "Units of the metrics").select_option("fragstats")
    expect(explorer.get_by_text(re.compile("touch at a corner count as one"))).to_be_visible()
    control(explorer, "combobox", "Units of the metrics").select_option("cells")
    shown = cells_shown(explorer, (50, 60))
    explorer.get_by_label("Land cover file").set_input_files(
        export(explorer.page, explorer, "PNG", folder)
    )
    share = f"{100 * (shown == 0).sum() / (shown != -9999).sum():.2g}%"
    expect(explorer.get_by_role("dialog")).to_contain_text(f"forest{share}")
    expect(control(explorer, "combobox", "Role of forest")).to_have_value("regrow")
    control(explorer, "button", "Regrow").click()
    settle(explorer)


def merge_and_keep(explorer, path, names, kept):
    """Load a real map, name its codes, and leave the dialog open with only forest to regrow."""
    explorer.get_by_label("Land cover file").set_input_files(path)
    explorer.get_by_role("dialog").wait_for(timeout=90_000)
    for role in explorer.get_by_role("dialog").get_by_role("combobox").all():
        role.select_option("matrix")
    for name, codes in names.items():
        control(explorer, "combobox", f"Role of {codes[0]}").select_option(
            "keep" if name in kept else "regrow"
        )
        for code in codes:
            control(explorer, "textbox", f"Name for {code}").fill(name)
            control(explorer, "textbox", f"Name for {code}").blur()


def use_hectares_and_own_codes(explorer, folder):
    """On the first preset, whose cells are 30 m wide."""
    control(explorer, "combobox", "Add a target to forest").select_option("LPI")
    highest = control(explorer, "spinbutton", "Highest value of forest LPI")
    cells = float(highest.input_value())
    control(explorer, "combobox", "Unit of forest LPI").select_option("ha")
    expect(highest).to_have_value(f"{0.09 * cells:g}")
    type_in(explorer, "Lowest value of forest LPI", 200.5)
    type_in(explorer, "Highest value of forest LPI", 201)
    expect(explorer.get_by_role("row", name=re.compile("LPI 200.5 to 201 ha 20"))).to_be_visible()
    explorer.get_by_text("Size, cell size").click()
    type_in(explorer, "Cell size", 25)
    settle(explorer)

    control(explorer, "button", "Export").click()
    control(explorer, "button", "Cell values…").click()
    explorer.get_by_role("radio", name="My own").check()
    control(explorer, "spinbutton", "Value of forest").fill("0.5")
    control(explorer, "button", "Use these").click()
    path = export(explorer.page, explorer, "GeoTIFF", folder)
    assert ps.read_recipe(path).targets.classes[0].LPI == ("200.5 ha", "201 ha")
    with rasterio.open(path) as dataset:
        assert dataset.res == (25, 25)
        assert 200.5 <= patch_areas(dataset.read(1), 0.5, 4)[-1] / 16 <= 201


def use_a_change(explorer, folder):
    """Lose and restore forest, play it, and compare each step with the library's."""
    type_in(explorer, "Value of forest PLAND", 30)
    control(explorer, "button", "Change over time").click()
    control(explorer, "combobox", "Way of stage 1").select_option("Attrition")
    type_in(explorer, "Steps of stage 1", 2)
    type_in(explorer, "Value of cover at the end", 20)
    control(explorer, "button", "Add a stage").click()
    control(explorer, "combobox", "Way of stage 2").select_option("Best gain")
    type_in(explorer, "Steps of stage 2", 1)
    type_in(explorer, "Value of cover after stage 2", 21)
    made = ps.trajectory(ps.read_recipe(export(explorer.page, explorer, "Recipe", folder)))
    assert made.table("PLAND")["PLAND"].round().tolist() == [30, 25, 20, 21]
    assert [(step.way, step.maximise) for step in made.recipe.change.steps[1:]] == [
        ("attrition", None), (None, "MESH"),
    ]  # fmt: skip

    legend = control(explorer, "group", "Legend")
    *_, matrix, lost, gained = legend.evaluate(LEGEND_COLOURS)
    marks = cells_in(pixels(canvas(explorer)), (256, 256), [lost, gained, matrix])
    forests = [landscape.array == 0 for landscape in made.landscapes]
    assert np.array_equal(marks == 0, forests[0] & ~forests[3])
    assert np.array_equal(marks == 1, forests[3] & ~forests[2])
    expect(points := explorer.locator('.ps-course [aria-busy="false"] circle')).to_have_count(4)
    plotted = [float(text.split()[1].replace(",", "")) for text in points.all_text_contents()]
    assert plotted == pytest.approx(made.table("MESH")["MESH"], rel=1e-4)

    time = control(explorer, "slider", "Time")
    time.fill("1")
    assert np.array_equal(cells_shown(explorer, (256, 256)), made[0].array)
    control(explorer, "button", "Play").click()
    expect(time).to_have_value("3")
    expect(control(explorer, "button", "Play")).to_be_visible()
    assert np.array_equal(cells_shown(explorer, (256, 256)), made[2].array)


def use_the_null_test(explorer, folder):
    path, real = raster(folder / "cover.tif", CODES), ps.read_landscape(CODES, NAMES)
    names = {"water": [11], "forest": [41, 42], "town": [22]}
    merge_and_keep(explorer, path, names, kept=["water", "town"])
    control(explorer.get_by_role("dialog"), "button", "Test against chance").click()
    control(explorer, "radio", "Same patch shapes").check()
    pinned = explorer.get_by_role("img", name=re.compile("^Pinned"))
    assert np.array_equal(cells_shown(explorer, CODES.shape, pinned), real.array)

    control(explorer, "combobox", "Null maps to make").select_option("39")
    control(explorer, "button", "Test this null model").click()
    expect(explorer.get_by_text(re.compile("p = .*from 39 maps"))).to_be_visible()
    test = ps.null_test(
        real, "forest", "ENN_MN", keep="shapes", n=39, workers=1,
        rng=int(control(explorer, "textbox", "Seed").input_value()),
    )  # fmt: skip
    with explorer.page.expect_download() as download:
        control(explorer, "button", "Download the table").click()
    [row] = pd.read_csv(download.value.path()).query("metric == 'ENN_MN'").itertuples()
    assert (row.mean, row.p) == pytest.approx((test.table()["mean"][0], test.table()["p"][0]))

    expect(dots := explorer.locator(".ps-dots circle")).to_have_count(39)
    dots.last.dispatch_event("click")
    assert np.array_equal(cells_shown(explorer, CODES.shape), test.landscape("shapes", 39).array)
    control(explorer, "combobox", "Metric to test").select_option("MESH 0")
    expect(explorer.get_by_text("This null model holds it fixed")).to_be_visible()
    control(explorer, "combobox", "Role of town").select_option("moves")
    expect(explorer.get_by_text("This null model holds it fixed")).to_be_hidden()
    control(explorer, "button", "Reset").click()
    expect(pinned).to_be_hidden()
