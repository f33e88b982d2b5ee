"""What patchscape wrote reads back as what it was."""

import json
from pathlib import Path

import numpy as np
import pytest
import rasterio
import rasterio.shutil
import rioxarray
from front_end import FrontEnd
from helpers import UTM, WOOD, command, hide_gdal, raster, shares, told
from hypothesis import given, settings
from hypothesis import strategies as st
from oracles import patch_areas
from PIL import Image
from PIL.PngImagePlugin import PngInfo
from strategies import jobs

import patchscape as ps
from patchscape import models
from patchscape.explorer import Controller
from patchscape.io.reading import read_raster

pytestmark = [
    pytest.mark.usefixtures("in_scratch_folder"),
    pytest.mark.filterwarnings("ignore::PendingDeprecationWarning"),  # rioxarray's own
]

FORMS = [".tif", ".png", ".asc", ".npy", "array", "masked", "dataset", "png dataset", "DataArray"]
WITH_TAGS = (".tif", ".png", "dataset", "png dataset", "DataArray")


def in_form(landscape, form):
    if form in ("array", "masked"):
        return landscape.array if form == "array" else np.ma.masked_equal(landscape.array, -9999)
    name = "a" + (form if form[0] == "." else ".png" if "png" in form else ".tif")
    told(lambda: landscape.save(name))
    if form == "DataArray":
        with rioxarray.open_rasterio(name) as array:
            return array.load()
    return name if form[0] == "." else told(lambda: rasterio.open(name))[0]


@settings(max_examples=200)
@given(jobs(longest=16, cover=0.3), st.sampled_from(FORMS), st.booleans(), st.booleans())
def test_every_function_reads_every_form_as_the_landscape(job, form, write_there, read_there):
    structure, options = job
    try:
        landscape = ps.generate(structure, georeference=UTM, **options)
    except ps.PlacementError:
        return
    with pytest.MonkeyPatch.context() as patch:
        if write_there:  # on the site
            hide_gdal(patch)
        source = in_form(landscape, form)
    with pytest.MonkeyPatch.context() as patch:
        if read_there and form[0] == ".":
            hide_gdal(patch)
        assert_reads_as(source, landscape, form)
    if hasattr(source, "close"):
        source.close()


def assert_reads_as(source, landscape, form):
    cells, neighbours = landscape.array, landscape.connectivity
    inside, present = cells != -9999, np.unique(cells[cells >= 0]).tolist()
    given = {} if form in WITH_TAGS else {"connectivity": neighbours}
    table = ps.measure(source, "class", ["CA", "NP"], **given)
    assert set(table["value"]) >= set(cells[inside])
    for row in table.rows():
        areas = patch_areas(cells, row["value"], neighbours)
        assert (row["CA"], row["NP"]) == (sum(areas), len(areas))
    if present:
        found = ps.extract_structure(source, present, **given)
        assert [c.areas for c in found.classes] == [landscape.structure[v].areas for v in present]
        like = models.classify(cells * 0.0, models.proportions_of(source), mask=inside).array
        assert ((like == -1).sum(), (like >= 0).sum()) == ((cells == -1).sum(), (cells >= 0).sum())
    if form in WITH_TAGS:
        assert ps.extract_structure(source).names == landscape.names
    if form in (*WITH_TAGS, ".asc"):
        assert read_raster(source).georeference == UTM
    if cells.min() < 0:  # an array of only zeros and ones is a mask of its own
        assert WOOD.replace(mask=source).cells == inside.sum()
    assert np.array_equal(models.blend([source]), np.where(inside, cells, np.nan), equal_nan=True)
    one = ps.Structure(classes=[ps.ClassStructure("a", [1])], mask=inside)
    assert np.array_equal(np.ma.filled(ps.generate(one, source).terrain, -9999), cells)


def test_its_own_png():
    ps.generate(WOOD, rng=1).save("wood.png")
    assert shares("wood.png") == {-1: 75, 0: 25}


def test_a_png_of_more_classes_than_a_palette_holds():
    structure = ps.Structure((70, 70), [ps.ClassStructure(str(i), [2]) for i in range(1000)])
    landscape = ps.generate(structure, rng=1)
    landscape.save("a.png")
    assert np.array_equal(read_raster("a.png").values, landscape.array)
    landscape.recipe.replace(colours=["#111111"] * 2).run().save("a.png")
    assert np.array_equal(read_raster("a.png").values, landscape.array)


def test_a_png_that_an_editor_saved_again_is_refused():
    ps.generate(WOOD, rng=1).save("a.png")
    with Image.open("a.png") as image:
        texts = PngInfo()
        for key, text in image.text.items():
            texts.add_text(key, text)
        image.convert("RGB").save("b.png", pnginfo=texts)
    with pytest.raises(ps.InputError, match="another program saved it again"):
        ps.measure("b.png")


@pytest.mark.parametrize("suffix", ["tif", "png", "asc", "npy"])
def test_proportions_of_its_own_raster_keep_the_matrix(suffix):
    ps.generate(WOOD, rng=1).save(f"wood.{suffix}")
    command(f"model voronoi -H 40 -W 40 --like wood.{suffix} --seed 1 -o like.tif")
    assert shares("like.tif") == {-1: 75, 0: 25}


def test_proportions_keep_classes_that_share_a_name():
    classes = [ps.ClassStructure(name, [n]) for name, n in (("a", 5), ("a", 7), ("matrix", 8))]
    found = models.proportions_of(ps.generate(ps.Structure((10, 10), classes), rng=1))
    assert found == {"a_0": 5, "a_1": 7, "matrix_2": 8, "matrix": 80}
    assert ps.Proportions((10, 10), found).matrix == 80
    assert ps.Proportions((10, 10), {"matrix": 1, "b": 1}).names == ("matrix", "b")


@pytest.mark.parametrize("suffix", ["tif", "asc", "npy", "png"])
def test_a_surface_keeps_its_values_nodata_and_place(suffix, host):
    inside = np.tri(20, 30, 9, dtype=bool)
    np.save("m.npy", inside)
    command(f"model perlin --mask m.npy -x 5e5 -y 5e6 -r 30 -s 32633 --seed 1 -o s.{suffix}")
    grid, said = told(lambda: read_raster(f"s.{suffix}"))
    expected = models.perlin((20, 30), mask=inside, rng=1)
    error = 1 / 500 if suffix == "png" else 1e-8
    assert np.array_equal(grid.valid, inside)
    assert np.allclose(grid.values[inside], expected[inside], rtol=0, atol=error)
    assert ("255 levels" in said) == (suffix == "png")
    assert grid.georeference == (None if suffix == "npy" else UTM)


def test_eight_neighbours_are_remembered_by_every_route(tmp_path):
    landscape = ps.generate(WOOD, connectivity=8, terrain_dependency=0, rng=1)
    assert len(patch_areas(landscape.array, 0, 4)) > 5
    landscape.save("a.tif")
    assert json.loads(command("extract_structure a.tif -").stdout)["classes"][0]["NP"] == 5
    front = FrontEnd(Controller(ps.Recipe(targets=WOOD), "python"))
    offered = front.load("cover", tmp_path / "a.tif")["classes"]
    assert offered[0]["patches"] == 5
    assert (
        front.ask("regrow", name="a.tif", classes=offered)["state"]["placement"]["connectivity"]
        == 8
    )
    for name in ("a.asc", "a.npy"):
        with pytest.warns(ps.PatchscapeWarning, match="cannot record that corners join"):
            landscape.save(name)


def test_a_class_that_was_drawn_in_is_not_lost():
    landscape = ps.generate(WOOD, rng=1)
    landscape.array[0] = 3
    for name in ("a.tif", "a.png"):
        told(lambda name=name: landscape.save(name))
        assert ps.extract_structure(name)["3"].areas == (40,)


def test_a_landscape_gives_its_patches_as_sources():
    landscape = ps.generate(WOOD, rng=1)
    landscape.save("a.tif")
    for sources in (landscape, "a.tif", Path("a.tif")):
        assert np.array_equal(
            models.distance_gradient((40, 40), sources) == 0, landscape.array == 0
        )
    with pytest.warns(ps.PatchscapeWarning, match="-1 is a source"):
        models.distance_gradient((40, 40), landscape.array)


def test_targets_with_a_mask_that_only_rasterio_opens_read_back():
    rasterio.shutil.copy(raster("m.tif", np.tri(9, dtype="uint8"), nodata=0), "m.vrt", driver="VRT")
    with rasterio.open("m.vrt") as dataset:
        WOOD.replace(mask=dataset).save("t.json")
    assert ps.read_targets("t.json").cells == 45


def test_a_terrain_without_a_place_is_still_without_one_as_an_ascii_grid():
    command("terrain t.asc -H 40 -W 40 --seed 1")
    mask = raster("m.tif", np.full((40, 40), 5, "uint8"))
    assert ps.generate(WOOD.replace(mask=mask), "t.asc", rng=1).georeference == UTM


def test_rasters_record_the_version():
    landscape = ps.generate(WOOD, rng=1)
    landscape.save("a.png")
    landscape.save("a.tif")
    command("terrain t.tif -H 4 -W 4")
    ps.Series(WOOD).run("series")
    with Image.open("a.png") as image:
        assert image.text["PATCHSCAPE_VERSION"] == ps.__version__
    for name in ("a.tif", "t.tif", "series/landscape_1.tif"):
        with rasterio.open(name) as dataset:
            assert dataset.tags()["PATCHSCAPE_VERSION"] == ps.__version__
