"""Codes, patch IDs, legends and other libraries, read by GDAL, scipy and those libraries."""

import itertools
import xml.etree.ElementTree as xml
from pathlib import Path

import matplotlib
import numpy as np
import pandas as pd
import pytest
import rasterio
import rasterio.features
import rasterio.shutil
import rioxarray
from helpers import UTM, command, hide_gdal, told
from land import CODES, NAMES, inside_by_gdal, polygon
from matplotlib.figure import Figure
from oracles import label
from scipy.spatial.distance import cdist

import patchscape as ps

INSIDE = inside_by_gdal(polygon())
CLASSES = [ps.ClassTargets("wood", NP=6, PLAND=25), ps.ClassTargets("<é> & $x$", NP=3, PLAND=10)]
TARGETS = ps.Targets(classes=CLASSES, mask=INSIDE, georeference=UTM)
ODD = CLASSES[1].name


@pytest.fixture(scope="module")
def landscape():
    return ps.generate(TARGETS, connectivity=8, rng=1)


def as_gdal_reports(path):
    """GDAL's own description of a raster's band, as it would give it to a GIS."""
    rasterio.shutil.copy(path, path.with_name("seen.vrt"), driver="VRT")
    return xml.parse(path.with_name("seen.vrt")).find("VRTRasterBand")


@pytest.mark.parametrize("suffix", [".tif", ".asc", ".npy", ".png"])
@pytest.mark.parametrize(
    "values", [(1, 2, 3), (0, 1, 255), (7, 311, 40_000), (-1, 0, -5), (70_000, 1, 2), (0.1, 1, 2.5)]
)
def test_a_file_with_codes_reads_back_with_its_names_and_recipe(
    landscape, values, suffix, tmp_path
):
    path = tmp_path / f"coded{suffix}"
    landscape.save(path, codes=dict(zip(["matrix", *landscape.names], values, strict=True)))
    if suffix in (".tif", ".asc"):
        with rasterio.open(path) as dataset:
            cells = dataset.read(1, masked=True)
        assert np.array_equal(~cells.mask, INSIDE)
        assert np.allclose(cells[INSIDE], np.array(values)[landscape.array[INSIDE] + 1])
    again = ps.read_landscape(path)
    assert np.array_equal(again.array, landscape.array)
    assert (again.names, again.connectivity, again.recipe) == (landscape.names, 8, landscape.recipe)
    assert ps.read_recipe(path) == landscape.recipe
    assert ps.extract_structure(path) == landscape.structure
    table = ps.measure(path, metrics="NP", classes=[values[2], "wood"])
    assert list(zip(table["class"], table["value"], table["NP"], strict=True)) == [
        (ODD, values[2], 3),
        ("wood", values[1], 6),
    ]


def test_classes_that_share_a_resistance_still_have_their_recipe(landscape, tmp_path):
    landscape.save(tmp_path / "r.tif", codes={"wood": 1, ODD: 1, "matrix": 50})
    assert np.array_equal(ps.read_recipe(tmp_path / "r.tif").run().array, landscape.array)
    again, notes = told(lambda: ps.read_landscape(tmp_path / "r.tif"))
    assert f"{ODD} cannot be told from wood" in notes
    assert np.array_equal(again.array == 0, landscape.array >= 0)


def test_an_edit_in_a_gis_is_noticed(landscape, tmp_path):
    landscape.save(tmp_path / "a.tif", codes="positive")
    with rasterio.open(tmp_path / "a.tif", "r+") as dataset:
        dataset.write(np.full((2, 2), 99, "uint8"), 1, window=((10, 12), (20, 22)))
    assert "cells were changed" in told(lambda: ps.read_recipe(tmp_path / "a.tif"))[1]
    again, notes = told(lambda: ps.read_landscape(tmp_path / "a.tif"))
    assert "read without that recipe" in notes
    assert (again.names[2:], again.structure["99"].areas, again.recipe) == (("99",), (4,), None)


@pytest.mark.parametrize(
    ("codes", "words"),
    [
        ({"wood": 2, "matrix": 1}, "lacks <é>"),
        ({"wood": 2, ODD: 3}, "lacks matrix"),
        ({"wod": 2}, "did you mean wood"),
        ({"wood": -9999, ODD: 3, "matrix": 1}, "stands for nodata"),
        ({"wood": float("nan")}, "finite"),
        ({"wood": 1.00000001, ODD: 1.00000002, "matrix": 1}, "differ too little"),
        ("source", "did not come from a real map"),
        ("postive", "did you mean positive"),
        ([1, 2, 3], "or a dict"),
    ],
)
def test_codes_that_do_not_fit_are_refused_and_nothing_is_written(
    landscape, codes, words, tmp_path
):
    with pytest.raises(ps.InputError, match=words):
        landscape.save(tmp_path / "a.tif", codes=codes)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("gdal", [True, False])
@pytest.mark.parametrize("name", ["map.tif", "map.asc"])
def test_gdal_reports_the_names_and_the_colours(landscape, name, gdal, tmp_path, monkeypatch):
    with monkeypatch.context() as patch:
        if not gdal:
            hide_gdal(patch)
        landscape.save(tmp_path / name, codes="positive")
    band = as_gdal_reports(tmp_path / name)
    assert [each.text for each in band.iter("Category")] == [None, "matrix", "wood", ODD]
    with rasterio.open(tmp_path / name) as dataset:
        assert dataset.colormap(1)[2] == (0, 158, 115, 255)
    landscape.save(tmp_path / "map.tif")
    assert not (tmp_path / "map.tif.aux.xml").exists()


def test_a_regrown_map_keeps_the_codes_of_its_source_in_files_and_tables(cover, tmp_path):
    by_code = ps.generate(ps.extract_structure(cover, [11, 41]), min_distance=1, rng=1)
    by_name = ps.generate(ps.read_landscape(cover, NAMES).structure, min_distance=1, rng=1)
    by_name.save(tmp_path / "plain.tif")
    hectares = {code: 0.09 * (code == CODES).sum() for code in (11, 22, 41, 42)}
    for source, forest in (
        (by_code, [41]),
        (by_name, [41, 42]),
        (tmp_path / "plain.tif", [41, 42]),
    ):
        table = ps.measure(source, metrics="CA", units="fragstats", connectivity=4)
        found = dict(zip(table["TYPE"].tolist(), table["CA"], strict=True))
        assert (found[11], found[41]) == pytest.approx(
            (hectares[11], sum(map(hectares.get, forest)))
        )
    by_name.save(tmp_path / "source.tif", codes="source")
    with rasterio.open(tmp_path / "source.tif") as dataset:
        assert np.array_equal(dataset.read(1), np.array([41, 11, 22, 81])[by_name.array])
    _, notes = told(lambda: by_code.save(tmp_path / "source.tif", codes="source"))
    assert "no code for the matrix" in notes
    assert ps.measure(by_name, metrics="CA", codes="positive")["value"].tolist() == [1, 2, 3, 4]


@pytest.mark.parametrize("connectivity", [4, 8])
def test_patch_ids_are_scipys_patches_under_the_tables_numbers(landscape, connectivity, tmp_path):
    ids = landscape.patch_ids(connectivity=connectivity)
    assert np.array_equal(ids[landscape.array < 0], np.where(INSIDE, 0, -9999)[landscape.array < 0])
    everything = landscape.patch_ids(["matrix", *landscape.names], connectivity=connectivity)
    assert np.array_equal(everything[ids > 0], ids[ids > 0])
    for row in ps.measure(landscape, "patch", connectivity=connectivity).rows():
        cells, theirs = (
            everything == row["patch"],
            label(landscape.array == row["value"], connectivity)[0],
        )
        assert np.array_equal(cells, theirs == theirs[cells][0])
        assert (cells.sum(), *np.argwhere(cells).mean(axis=0)) == pytest.approx(
            (row["AREA"], row["row"], row["col"])
        )
    landscape.save_patch_ids(tmp_path / "ids.tif", "wood", connectivity=connectivity)
    with rasterio.open(tmp_path / "ids.tif") as dataset:
        assert np.array_equal(dataset.read(1), np.where(landscape.array == 1, 0, ids))
        assert (dataset.nodata, dataset.transform[:6]) == (-9999, UTM.transform)


@pytest.mark.parametrize("between", ["edge", "centroid"])
@pytest.mark.parametrize("within", [None, 600])
def test_conefors_files_have_scipys_distances(between, within, tmp_path):
    oblong = TARGETS.replace(georeference=UTM.replace(resolution=(30, 20)))
    landscape, paths = ps.generate(oblong, rng=1), (tmp_path / "n.txt", tmp_path / "d.txt")
    landscape.save_conefor(*paths, "wood", between=between, within=within)
    ids, nodes = landscape.patch_ids("wood"), np.loadtxt(paths[0], delimiter="\t")
    points = {number: np.argwhere(ids == number) * (20, 30) for number in np.unique(ids[ids > 0])}
    assert np.allclose(nodes, [(number, 0.06 * len(own)) for number, own in points.items()])
    if between == "centroid":
        points = {number: [own.mean(axis=0)] for number, own in points.items()}
    pairs = [
        (a, b, cdist(points[a], points[b]).min()) for a, b in itertools.combinations(points, 2)
    ]
    expected = [pair for pair in pairs if pair[2] <= (within or np.inf)]
    assert 1 < len(expected) <= 15 - bool(within)
    assert np.allclose(np.loadtxt(paths[1], delimiter="\t"), expected)
    with pytest.raises(ps.InputError, match="which classes are the habitat"):
        landscape.save_conefor(*paths)


def test_a_surface_is_stretched(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    surface = ps.models.perlin(CODES.shape, mask=INSIDE, rng=1)
    ps.save_surface(surface, "a.tif", stretch=(100, 1), georeference=UTM)
    with rasterio.open("a.tif") as dataset:
        values = dataset.read(1, masked=True).filled(np.nan)
    assert np.allclose(values, 100 - 99 * surface, equal_nan=True)
    assert (np.nanmin(values), np.nanmax(values)) == (1, 100)
    for words in ("terrain b.npy", "model perlin -o b.npy"):
        command(f"{words} -H 20 -W 20 --stretch 1,100")
        assert (np.load("b.npy").min(), np.load("b.npy").max()) == (1, 100)
    assert "is for classes" in command("model perlin -o b.npy -H 9 -W 9 --codes positive", 1).stderr
    with pytest.raises(ps.InputError, match="cannot be stretched"):
        ps.save_surface(np.ones((3, 3)), "c.tif", stretch=(1, 100))


def test_the_commands_take_codes(landscape, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    ps.Structure((20, 20), [ps.ClassStructure("a,b", [30, 9])]).save("s.json")
    command("generate out s.json --codes a,b=7,matrix=0.5")
    command("make s.json -o made.asc -o made.json --codes positive --patch-ids ids.npy")
    command("model perlin -o m.tif -H 20 -W 20 --classify 1,1 --codes 0=5,1=6")
    for name, values in (("out_s.tif", [0.5, 7]), ("made.asc", [1, 2]), ("m.tif", [5, 6])):
        with rasterio.open(name) as dataset:
            assert np.unique(dataset.read(1)).tolist() == values
    assert sorted(np.unique(np.load("ids.npy"), return_counts=True)[1]) == [9, 30, 361]
    assert "lacks matrix" in command("make s.json -o late.tif --codes a,b=1", 1).stderr
    assert "no effect without --conefor" in command("convert made.asc -o a.tif --within 3").stderr
    command("convert made.asc --conefor n.txt d.txt --cells")
    assert sorted(np.loadtxt("n.txt")[:, 1]) == [9, 30]
    assert "nothing to write" in command("convert made.asc", 1).stderr
    assert Path("made.asc.aux.xml").exists()


def test_a_plot_has_the_cells_a_legend_and_a_true_scale_bar(landscape):
    matplotlib.use("agg")
    axes = landscape.plot(Figure().subplots())
    axes.figure.draw_without_rendering()
    legend, picture = axes.get_legend(), axes.images[0].get_array()
    assert [text.get_text() for text in legend.get_texts()] == ["wood", ODD, "matrix"]
    for value, key in zip((0, 1, -1), legend.get_patches(), strict=True):
        colour = np.round(255 * np.array(key.get_facecolor()))
        assert np.array_equal((picture == colour).all(axis=2), landscape.array == value)
    [bar] = axes.artists
    assert (bar.txt_label.get_text(), bar.size_bar.get_children()[0].get_width()) == (
        "500 m",
        pytest.approx(500),
    )
    assert axes.get_xlim() == (UTM.x, UTM.x + 30 * 80)
    in_degrees = ps.read_landscape(CODES).plot(Figure().subplots(), legend=False)
    assert (in_degrees.artists[0].txt_label.get_text(), in_degrees.get_legend()) == (
        "20 cells",
        None,
    )


@pytest.mark.filterwarnings("ignore::PendingDeprecationWarning")  # of affine, in rioxarray
@pytest.mark.parametrize("codes", [None, "positive"])
def test_to_xarray_is_what_rioxarray_reads_from_the_file(landscape, codes, tmp_path):
    landscape.save(tmp_path / "a.tif", codes=codes)
    ours = landscape.to_xarray(codes=codes)
    with rioxarray.open_rasterio(tmp_path / "a.tif") as theirs:
        for key in ("x", "y", "values"):
            assert np.array_equal(getattr(ours, key), getattr(theirs[0], key))
        assert (ours.rio.crs, ours.rio.nodata) == (theirs.rio.crs, theirs.rio.nodata)
        assert ours.rio.transform() == theirs.rio.transform()
    again = ps.read_landscape(ours)
    assert (again.names, again.georeference, again.recipe) == (
        landscape.names,
        UTM,
        landscape.recipe,
    )


def test_to_geopandas_has_a_valid_polygon_for_each_patch(landscape):
    frame = landscape.to_geopandas()
    assert (len(frame), frame.crs.to_epsg(), frame.is_valid.all()) == (9, 32633, True)
    assert np.allclose(frame.area / 10_000, frame["hectares"])
    assert np.allclose(frame.length, 30 * frame["PERIM"])
    shapes, transform = (
        zip(frame.geometry, frame["patch"], strict=True),
        rasterio.Affine(*UTM.transform),
    )
    drawn = rasterio.features.rasterize(shapes, CODES.shape, transform=transform)
    assert np.array_equal(drawn, landscape.patch_ids().clip(0))


def test_a_structure_goes_into_pandas(landscape):
    frame = pd.DataFrame(landscape.structure)
    assert frame.groupby("class")["AREA"].apply(tuple).to_dict() == {
        c.name: c.areas for c in landscape.structure.classes
    }
    assert pd.DataFrame(landscape.structure.table("class"))["NP"].tolist() == [6, 3]


def test_what_r_sends_is_understood(cover, tmp_path):
    """Doubles for whole numbers, lists for vectors, and matrices in column order with NA."""
    matrix = np.asfortranarray(np.where(INSIDE, CODES, np.nan))
    real = ps.read_landscape(matrix, {"forest": [41.0, 42.0], "water": 11.0}, connectivity=8.0)
    assert np.array_equal(real.array == 1, INSIDE & (CODES == 11))
    wood = ps.ClassTargets("wood", NP=[2.0, 2.0], AREA=["5 ha", "Inf"], CA=[300.0, float("inf")])
    place = {"resolution": 30.0, "crs": 32633.0}
    landscape = ps.generate(ps.Targets([60.0, 80.0], wood, georeference=place), rng=1.0)
    landscape.save(tmp_path / "a.tif", codes={"wood": 2.0, "matrix": 1.0})
    assert ps.measure(tmp_path / "a.tif", classes=2.0).to_lists()["NP"] == [2]
    assert landscape.structure[0.0].name == "wood"


def test_on_the_command_line_a_number_of_a_generated_map_is_a_cell_value(tmp_path, monkeypatch):
    """As in flsgen, whose classes are often named by the codes that they were extracted from."""
    monkeypatch.chdir(tmp_path)
    ps.models.classify([[0.1, 0.5, 0.9]], {"1": 1, "2": 2}).save("a.tif")
    result = command("metrics a.tif -m CA --classes 1")
    assert result.stdout.splitlines()[1].startswith("a.tif,2,1,2,")
    assert "1 is the value of 2, but the code of 1" in result.stderr
    assert '"name": "2"' in command("extract_structure a.tif - 1").stdout
