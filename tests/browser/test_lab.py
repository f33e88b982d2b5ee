"""The explorer in a real JupyterLab."""

import base64
import csv
import io
import json
import re
import shutil

import numpy as np
import pytest
import rasterio
from cases import ROOT
from front_end import WHERE, write_raster
from lab import close_notebooks, command, evaluate, jupyter_lab, settle
from land import CODES
from oracles import assert_exact, label, patch_areas
from PIL import Image
from playwright.sync_api import expect
from scipy import ndimage
from solutions import SOLUTIONS, Student
from using import (
    canvas,
    cells_shown,
    control,
    drag,
    export,
    merge_and_keep,
    pixels,
    sweep,
    type_in,
    use_a_change,
    use_doubtful_files,
    use_hectares_and_own_codes,
    use_the_null_test,
    use_untidy_files,
    violations,
)

import patchscape as ps
from patchscape.explorer.controls import described_options
from patchscape.options import OPTIONS

START = "import patchscape as ps\nfrom patchscape.widget import Explorer\n"
DEFAULT = START + "e = Explorer(kernel='python')\ne"


@pytest.fixture(scope="module")
def lab(browser, tmp_path_factory):
    with jupyter_lab(tmp_path_factory.mktemp("lab")) as lab:
        yield lab


@pytest.fixture(scope="module")
def pages(browser, lab):
    """One for each pixel ratio. Loading JupyterLab takes seconds, so the tests share them."""
    made = {}
    yield made
    for page in made.values():
        page.context.close()


@pytest.fixture
def page(browser, pages, request):
    ratio, errors = getattr(request, "param", 1), []
    if ratio not in pages:
        context = browser.new_context(device_scale_factor=ratio)
        context.grant_permissions(["clipboard-read", "clipboard-write"])
        pages[ratio] = context.new_page()

    def keep(error):
        errors.extend([error] * ("blob:" in (error.stack or "")))

    page = pages[ratio]
    page.set_viewport_size({"width": 1250, "height": 1400})
    page.on("pageerror", keep)
    yield page
    page.remove_listener("pageerror", keep)
    close_notebooks(page)
    assert not errors


def python_recipe(page, name="e"):
    return ps.Recipe.from_dict(evaluate(page, f"{name}.recipe.to_dict()"))


def test_the_map_redraws_during_a_drag_and_ends_on_the_last_value(lab, page):
    explorer = lab.explore(page, DEFAULT)
    first = canvas(explorer).get_attribute("data-serial")
    slider = control(explorer, "slider", "Terrain dependency")
    drag(page, slider, 0.6, 0.3)
    expect(canvas(explorer)).not_to_have_attribute("data-serial", first)
    page.mouse.move(0, 500, steps=40)
    page.mouse.up()
    drag(page, control(explorer, "slider", "forest PLAND"), 0.25, 0.4)
    page.mouse.up()
    cells, recipe = cells_shown(explorer, (256, 256)), python_recipe(page)
    assert (recipe.terrain_dependency, recipe.targets.classes[0].PLAND) == (0, (40, 40))
    assert np.array_equal(cells, recipe.run().array)

    control(explorer, "button", "Undo").click()
    expect(control(explorer, "spinbutton", "Value of forest PLAND")).to_have_value("25")
    control(explorer, "button", "Reset").click()
    expect(slider).to_have_value("0.6")


def test_a_conflict_is_shown_and_one_click_fixes_it(lab, page):
    explorer = lab.explore(page, DEFAULT)
    control(explorer, "combobox", "Add a target to forest").select_option("MESH")
    expect(explorer.get_by_text("possible 342–4,090")).to_be_visible()
    before = cells_shown(explorer, (256, 256))
    type_in(explorer, "Highest value of forest MESH", 100)
    expect(explorer.get_by_role("alert")).to_contain_text(
        "12 patches covering 25% have MESH of at least about 341.3"
    )
    assert np.array_equal(cells_shown(explorer, (256, 256)), before)
    expect(canvas(explorer).locator("..")).to_have_css("opacity", "0.5")
    expect(control(explorer, "slider", "forest NP")).to_have_attribute("aria-invalid", "true")
    expect(explorer.locator(".ps-marked")).to_have_count(3)
    control(explorer, "button", "Allow 41 patches").click()
    expect(explorer.get_by_role("alert")).to_be_empty()
    areas = np.array(patch_areas(cells_shown(explorer, (256, 256)), 0, 4))
    assert (len(areas), (areas**2).sum() / 256**2) == (41, 100)
    expect(explorer.locator(".ps-marked")).to_have_count(0)


def test_every_index_can_be_added_and_moved_by_keyboard(lab, page):
    explorer = lab.explore(page, DEFAULT)
    before = cells_shown(explorer, (256, 256))
    added = [key for key in ps.INDICES if key not in ("NP", "PLAND")]
    for key in added:
        control(explorer, "combobox", "Add a target to wetland").select_option(key)
    control(explorer, "button", "Set the matrix share").click()
    settle(explorer)
    expect(explorer.get_by_role("alert")).to_be_empty()
    assert ((cells_shown(explorer, (256, 256)) == 0) == (before == 0)).all()
    old = python_recipe(page).targets.classes[2]
    for key in added:
        control(explorer, "slider", f"wetland {key}, highest").press("ArrowRight")
    control(explorer, "slider", "wetland NP").press("ArrowLeft")
    settle(explorer)
    new = python_recipe(page).targets.classes[2]
    assert new.NP == (7, 7)
    for key in added:
        (low, high), (new_low, new_high) = getattr(old, key), getattr(new, key)
        assert low == new_low < high < new_high < 1.25 * high, key


def test_an_uploaded_terrain_is_used_and_each_export_is_the_landscape_shown(lab, page, tmp_path):
    explorer, shape = lab.explore(page, DEFAULT), (150, 220)
    terrain = write_raster(tmp_path / "hills.tif", ps.models.diamond_square(shape, 0.3, rng=2))
    control(explorer, "button", "Load").click()
    with page.expect_file_chooser() as chooser:
        control(explorer, "button", "Terrain").click()
    chooser.value.set_files(terrain)
    expect(canvas(explorer)).to_have_accessible_name(re.compile("150 by 220"))
    cells = cells_shown(explorer, shape)
    labels = [
        "GeoTIFF",
        "ASCII grid",
        "PNG",
        "Structure JSON",
        "Targets JSON",
        "Recipe",
        "Metrics CSV",
    ]
    files = {label: export(page, explorer, label, tmp_path) for label in labels}

    for name in ("GeoTIFF", "ASCII grid"):
        with rasterio.open(files[name]) as dataset:
            assert np.array_equal(dataset.read(1), cells)
            assert (dataset.transform[:6], dataset.nodata) == (WHERE.transform, -9999)
            assert dataset.crs.to_epsg() == 3163
    assert_exact(cells, ps.read_structure(files["Structure JSON"]))
    assert [len(patch_areas(cells, value, 4)) for value in range(3)] == [12, 16, 8]
    with Image.open(files["PNG"]) as image:
        assert np.array_equal(np.asarray(image).astype(int) - 2, cells)
    recipe = ps.read_recipe(files["Recipe"])
    assert np.array_equal(recipe.run().array, cells)
    assert (ps.read_targets(files["Targets JSON"]), recipe.terrain.path) == (
        recipe.targets,
        terrain,
    )
    rows = list(csv.DictReader(files["Metrics CSV"].read_text().splitlines()))
    assert [int(row["CA"]) for row in rows] == [(cells == value).sum() for value in range(3)]
    control(explorer, "button", "Export").click()
    control(explorer, "button", "Copy as Python").click()
    expect(explorer.get_by_text("Copied to the clipboard")).to_be_visible()
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(tmp_path)
        exec(page.evaluate("navigator.clipboard.readText()"), names := {})
    assert np.array_equal(names["landscape"].array, cells)
    control(explorer, "button", "Close").click()

    control(explorer, "button", "Reset").click()
    expect(canvas(explorer)).to_have_accessible_name(re.compile("256 by 256"))
    explorer.get_by_label("Targets, structure or recipe file").set_input_files(files["GeoTIFF"])
    expect(canvas(explorer)).to_have_accessible_name(re.compile("150 by 220"))
    assert np.array_equal(cells_shown(explorer, shape), cells)


def test_a_land_cover_file_over_the_message_limit_is_regrown(lab, page, tmp_path):
    explorer = lab.explore(page, DEFAULT)
    surface = ps.models.diamond_square((1150, 1200), 0.45, rng=1)
    cover = np.digitize(surface, np.quantile(surface, [0.05, 0.9])).astype(float)
    path = write_raster(tmp_path / "cover.tif", cover)
    assert path.stat().st_size > 10 << 20
    explorer.get_by_label("Land cover file").set_input_files(path)
    control(explorer, "combobox", "Role of 2").select_option("matrix")
    control(explorer, "button", "Regrow").click()
    expect(canvas(explorer)).to_have_accessible_name(re.compile("1150 by 1200"))
    assert [c.areas for c in python_recipe(page).structure.classes] == [patch_areas(cover, 0, 4)]
    control(explorer, "button", "Edit as targets").click()
    settle(explorer)
    expect(control(explorer, "slider", "0 MESH")).to_be_visible()
    expect(explorer.get_by_role("alert")).to_be_empty()

    (tmp_path / "bad.json").write_text('{"nbRows": 9, "nbCols": 9, "classes": [{"PLNAD": 1}]}')
    explorer.get_by_label("Targets, structure or recipe file").set_input_files(
        tmp_path / "bad.json"
    )
    expect(explorer.get_by_text(re.compile("bad.json: .*did you mean PLAND"))).to_be_visible()


def test_python_moves_the_controls_and_explorers_keep_to_themselves(lab, page):
    link = "import ipywidgets as w\ns = w.FloatSlider(0.2, max=1, step=0.01)\n"
    link += "w.link((s, 'value'), (e, 'terrain_dependency'))\ne"
    explorers = lab.explore(page, DEFAULT, "other = Explorer(kernel='python')\nother", link)
    first, other, twin = (explorers.nth(i) for i in range(3))
    sliders = [control(each, "slider", "Terrain dependency") for each in (first, other, twin)]
    expect(sliders[0]).to_have_value("0.2")
    sliders[2].fill("0.9")
    expect(sliders[0]).to_have_value("0.9")
    assert evaluate(page, "[s.value, other.terrain_dependency]", "e.seed = 2**60") == [0.9, 0.6]
    expect(control(twin, "textbox", "Seed")).to_have_value(str(2**60))
    for explorer, name in ((first, "e"), (twin, "e"), (other, "other")):
        expected = python_recipe(page, name).run().array
        assert np.array_equal(cells_shown(explorer, (256, 256)), expected)
    expect(sliders[1]).to_have_value("0.6")


@pytest.mark.parametrize("page", [1.5], indirect=True)
def test_the_map_is_crisp_and_can_be_inspected_zoomed_and_pinned(lab, page):
    explorer = lab.explore(page, DEFAULT)
    cells, box = cells_shown(explorer, (256, 256)), canvas(explorer).bounding_box()
    whole = pixels(canvas(explorer))
    assert whole.shape[:2] == pytest.approx((1.5 * box["height"], 1.5 * box["width"]), abs=1)
    assert len(np.unique(whole[whole[..., 3] > 0], axis=0)) == 4  # no blended pixel

    labels, _ = label(cells == 2, 4)
    row, col = np.unravel_index(
        ndimage.distance_transform_edt(np.pad(labels, 1))[1:-1, 1:-1].argmax(), cells.shape
    )
    area, side = (labels == labels[row, col]).sum(), box["height"] / 256
    page.mouse.move(
        box["x"] + box["width"] / 2 + (col - 127.5) * side, box["y"] + (row + 0.5) * side
    )
    tip = explorer.locator(".ps-current .ps-tip")
    expect(tip).to_contain_text(f"wetland: {area:,} cells · {area * 0.09:.3g} ha")
    bar = explorer.locator(".ps-current .ps-scale-bar")
    expect(bar).to_have_text("1 km")
    assert bar.bounding_box()["width"] == pytest.approx(1000 / 30 * side, abs=1)
    page.mouse.dblclick(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)
    expect(bar).to_have_text("500 m")
    zoomed = pixels(canvas(explorer))
    page.mouse.down()
    page.mouse.move(box["x"] + box["width"] / 2 - 100, box["y"] + box["height"] / 2, steps=3)
    page.mouse.up()
    assert (pixels(canvas(explorer))[:, :-150] == zoomed[:, 150:]).mean() > 0.97
    canvas(explorer).press("0")
    canvas(explorer).press("ArrowLeft")
    expect(tip).to_contain_text(["forest", "grassland", "wetland", "matrix"][cells[128, 117]])

    control(explorer, "button", "Pin to compare").click()
    control(explorer, "button", "New seed").click()
    expect(explorer.get_by_role("columnheader", name="Pinned")).to_be_visible()
    pinned = explorer.get_by_role("img", name="Pinned landscape")
    assert np.array_equal(cells_shown(explorer, (256, 256), pinned), cells)
    assert not np.array_equal(cells_shown(explorer, (256, 256)), cells)
    control(explorer, "button", "Restore").click()
    assert np.array_equal(cells_shown(explorer, (256, 256)), cells)


def test_long_work_shows_progress_and_can_be_stopped_or_overtaken(lab, page):
    explorer = lab.explore(page, DEFAULT)
    explorer.get_by_text("Size, cell size, CRS and more").click()
    type_in(explorer, "Attempts", 100_000)
    type_in(explorer, "Value of minimum distance", 200)
    expect(explorer.get_by_text(re.compile("Growing patches, attempt"))).to_be_visible()
    control(explorer, "button", "Stop").click()
    expect(explorer.get_by_role("alert")).to_contain_text("Stopped")
    control(explorer, "button", "Try again").click()
    expect(explorer.get_by_role("progressbar")).to_be_visible()
    control(explorer, "slider", "Minimum distance").fill("3")
    assert np.array_equal(cells_shown(explorer, (256, 256)), python_recipe(page).run().array)
    expect(explorer.get_by_role("progressbar")).to_be_hidden()
    expect(explorer.get_by_role("alert")).to_be_empty()


def test_classes_can_be_edited_and_their_names_stay_text(lab, page):
    explorer, name = lab.explore(page, DEFAULT), "<img src=x onerror=alert(1)><b>dd"
    control(explorer, "button", "Add class").click()
    control(explorer, "textbox", "Name of class 4").fill("")
    page.keyboard.type(name + "\n")  # JupyterLab must not take "dd" as its own shortcut
    control(explorer, "button", "Remove class forest").click()
    explorer.get_by_label("Colour of wetland").fill("#112233")
    control(explorer, "group", f"Class {name}").get_by_label("Square patches").check()
    cells, recipe = cells_shown(explorer, (256, 256)), python_recipe(page)
    assert recipe.targets.names == ("grassland", "wetland", name)
    assert recipe.colours == ("#e69f00", "#112233", "#cc79a7")
    assert recipe.targets.classes[2].IS_SQUARE
    assert np.array_equal(cells, recipe.run().array)
    expect(control(explorer, "group", "Legend")).to_contain_text(name)
    type_in(explorer, f"Value of {name} PLAND", 99)
    expect(explorer.get_by_role("alert")).to_contain_text(name)
    expect(explorer.locator("img")).to_have_count(0)


def test_it_fits_both_themes_and_a_narrow_pane_and_every_control_has_a_name(lab, page):
    explorer = lab.explore(page, DEFAULT)
    explorer.get_by_text("Size, cell size, CRS and more").click()
    roles = "button|slider|spinbutton|textbox|combobox|checkbox|radio|img"
    found = re.findall(rf"- '?(?:{roles})\b(.?.?)", explorer.aria_snapshot())
    assert len(found) > 60
    assert set(found) == {' "'}
    for width in (420, 800, 1900):
        page.set_viewport_size({"width": width, "height": 900})
        page.wait_for_function(
            "e => e.scrollWidth <= e.clientWidth && e.getBoundingClientRect().right < innerWidth",
            arg=explorer.element_handle(),
        )
    expect(explorer).to_have_css("background-color", "rgb(255, 255, 255)")
    command(page, "apputils:change-theme", theme="JupyterLab Dark")
    expect(explorer).to_have_css("background-color", "rgb(33, 33, 33)")
    command(page, "apputils:change-theme", theme="JupyterLab Light")
    expect(explorer).to_have_css("background-color", "rgb(255, 255, 255)")


def test_the_starting_notebook_runs_and_keeps_its_last_picture_without_a_kernel(lab, page):
    path = shutil.copy(ROOT / "notebooks" / "getting_started.ipynb", lab.folder / "start.ipynb")
    lab.open(page, path.name)
    explorer, still = (
        page.locator(".ps-explorer").first,
        page.locator("[class^=patchscape-still] img").first,
    )
    expect(page.locator(".ps-explorer")).to_have_count(2)
    expect(still).to_be_hidden()
    old = still.get_attribute("src")
    control(explorer, "slider", "Terrain dependency").fill("0.1")
    expect(still).not_to_have_attribute("src", old)
    cells = cells_shown(explorer, (256, 256))
    command(page, "docmanager:save")
    outputs = [
        o for cell in json.loads(path.read_bytes())["cells"] for o in cell.get("outputs", [])
    ]
    assert {output["output_type"] for output in outputs} == {"display_data", "execute_result"}
    with Image.open(io.BytesIO(base64.b64decode(outputs[1]["data"]["image/png"]))) as image:
        assert np.array_equal(np.asarray(image).astype(int) - 2, cells)
    close_notebooks(page)
    lab.open(page, path.name, run=False)
    expect(still).to_be_visible()


def test_every_model_can_be_the_terrain_or_be_shown_by_itself(lab, page):
    explorer = lab.explore(page, DEFAULT)
    control(explorer, "combobox", "Terrain model").select_option("spectral_series")
    control(explorer, "slider", "Time").fill("20")
    control(explorer, "slider", "Time steps").fill("9")
    cells, recipe = cells_shown(explorer, (256, 256)), python_recipe(page)
    assert recipe.terrain == ps.models.Model("spectral_series", steps=9, time=8)
    assert np.array_equal(cells, recipe.run().array)
    control(explorer, "combobox", "Show").select_option("model")
    expect(control(explorer, "radio", "Terrain")).to_be_checked()
    expect(control(explorer, "slider", "Terrain dependency")).to_be_hidden()
    control(explorer, "slider", "Share of low").fill("5")
    assert (cells_shown(explorer, (256, 256)) == -1).mean() == 0.25
    for name in ps.models.NAMES:
        control(explorer, "combobox", "Terrain model").select_option(name)
        settle(explorer)
        expect(explorer.get_by_role("alert")).to_be_empty()
    assert np.array_equal(cells_shown(explorer, (256, 256)), python_recipe(page).run().array)
    control(explorer, "combobox", "Show").select_option("patches")
    expect(control(explorer, "spinbutton", "Value of forest NP")).to_have_value("12")


def test_a_lesson_is_finished_and_its_report_saved(lab, page):
    explorer = lab.explore(page, START + "e = Explorer(preset='Exercise 1', kernel='python')\ne")
    SOLUTIONS[1](student := Student(explorer))
    assert python_recipe(page).targets.classes[0].NP == (16, 16)
    text = student.report().read_text("utf-8")
    assert (text.count("Goal reached"), text.count("not finished")) == (3, 0)
    for theme in ("Dark", "Light"):
        command(page, "apputils:change-theme", theme=f"JupyterLab {theme}")
        expect(page.locator("body")).to_have_attribute("data-jp-theme-name", f"JupyterLab {theme}")
        expect(page.locator("#jupyterlab-splash")).to_have_count(0)
        assert violations(page, ".ps-explorer") == []


def test_a_map_is_measured_and_swept(lab, page, tmp_path):
    targets = "ps.Targets((200, 200), [ps.ClassTargets('forest', NP=4, PLAND=20)])"
    explorer = lab.explore(page, START + f"e = Explorer({targets}, spread='equal')\ne")
    expect(explorer.get_by_role("row", name="LPI Largest patch (cells) 2,000")).to_be_visible()
    control(explorer, "combobox", "Units of the metrics").select_option("fragstats")
    expect(explorer.get_by_role("row", name="LPI Largest patch (%) 5 ")).to_be_visible()
    result = sweep(explorer, "forest NP", 2, 8, 4, tmp_path)
    assert result.table()["LPI_forest"] == pytest.approx([10, 5, 3.335, 2.5])
    control(explorer, "combobox", "Metric to plot").select_option("LPI")
    expect(explorer.get_by_role("group", name="forest from 10 to 2.5")).to_be_visible()
    explorer.locator(".ps-chart circle").last.click()
    assert np.array_equal(cells_shown(explorer, (200, 200)), result.series.recipe(4).run().array)


@pytest.mark.filterwarnings("ignore:.*spread_exponent does not hold")
def test_every_declared_option_has_a_control_that_reaches_the_recipe(lab, page):
    explorer = lab.explore(page, DEFAULT)
    explorer.get_by_text("Size, cell size, CRS and more").click()
    options, chosen = described_options(), {}
    spreads = {"spread_sigma": "lognormal", "spread_exponent": "power_law"}
    assert [o["name"] for o in options] == [name for name, o in OPTIONS.items() if o.panel]
    for option in options:
        name, label = option["name"], option["label"]
        if name in spreads:  # it is shown only with its own spread, and goes with it
            chosen = {key: value for key, value in chosen.items() if key not in spreads}
            chosen["spread"] = spreads[name]
            control(explorer, "combobox", "Area spread").select_option(spreads[name])
        if option["kind"] == "Flag":
            chosen[name] = not control(explorer, "checkbox", label).is_checked()
            control(explorer, "checkbox", label).set_checked(chosen[name])
        elif option["kind"] == "Choice":
            chosen[name] = option["options"][-1]
            control(explorer, "combobox", label).select_option(str(chosen[name]))
        else:
            chosen[name] = round(option["low"] + 3 * option["step"], 9)
            box = explorer.get_by_role("spinbutton", name=label)
            type_in(explorer, box.get_attribute("aria-label"), chosen[name])
    cells, recipe = cells_shown(explorer, (256, 256)), python_recipe(page)
    assert {name: getattr(recipe, name) for name in chosen} == chosen
    assert np.array_equal(cells, recipe.run().array)

    widest = control(explorer, "spinbutton", "Maximum distance")
    control(explorer, "slider", "Minimum distance").fill("5")
    expect(widest).to_have_value("5")
    type_in(explorer, "Maximum distance", 2)
    expect(widest).to_have_value("5")


def test_a_choice_and_a_flag_are_swept_over_all_their_values(lab, page):
    sweep_all = "import patchscape.explorer.controls as c\nc._NOT_SWEPT = ()\n"
    explorer = lab.explore(page, sweep_all + DEFAULT)
    explorer.get_by_text("Sweep a control").click()
    for name, caption, value in (("connectivity", "8 (and corners)", 8), ("repair", "off", False)):
        control(explorer, "combobox", "Control to sweep").select_option(name)
        expect(control(explorer, "spinbutton", "Sweep from")).to_be_hidden()
        control(explorer, "button", "Sweep").click()
        explorer.locator(".ps-chart circle", has_text=f"at {caption}").last.dispatch_event("click")
        expect(explorer.get_by_text("2 of 2", exact=True)).to_be_visible()
        settle(explorer)
        assert getattr(python_recipe(page), name) == value


def test_untidy_files_are_read_and_a_terrain_is_resampled(lab, page, tmp_path):
    use_untidy_files(lab.explore(page, DEFAULT), tmp_path)


def test_what_is_assumed_of_a_file_is_shown(lab, page, tmp_path):
    use_doubtful_files(lab.explore(page, DEFAULT), tmp_path)


def test_a_real_map_is_merged_and_its_targets_are_set_in_hectares(lab, page, tmp_path):
    explorer = lab.explore(page, DEFAULT)
    use_hectares_and_own_codes(explorer, tmp_path)
    cover = write_raster(tmp_path / "cover.tif", CODES)
    merge_and_keep(explorer, cover, {"forest": [41, 42], "water": [11]}, kept=["water"])
    control(explorer, "button", "Regrow").click()
    expect(canvas(explorer)).to_have_accessible_name(re.compile("60 by 80"))
    type_in(explorer, "Name of class 1", "wood", role="textbox")
    settle(explorer)
    landscape = python_recipe(page).run()
    assert np.array_equal(landscape.array == 1, CODES == 11)
    assert landscape.source_codes == {"wood": 41, "water": 11, "matrix": 81}


@pytest.mark.filterwarnings("ignore:With keep")
def test_a_loaded_map_is_tested_against_null_maps(lab, page, tmp_path):
    use_the_null_test(lab.explore(page, DEFAULT), tmp_path)


def test_a_change_is_set_up_played_and_plotted(lab, page, tmp_path):
    use_a_change(lab.explore(page, DEFAULT), tmp_path)
