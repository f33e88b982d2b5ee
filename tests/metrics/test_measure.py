import csv
import io
import math

import numpy as np
import pandas as pd
import pylandstats
import pytest
import rasterio
from click.testing import CliRunner
from front_end import write_raster
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import array_shapes, arrays
from oracles import label
from scipy import ndimage
from scipy.sparse.csgraph import shortest_path
from scipy.spatial.distance import cdist

import patchscape as ps
from patchscape.cli import main

CORE = {"TCA", "NDCA", "DCAD"}
SMALL = arrays(
    np.int8, array_shapes(min_dims=2, max_dims=2, max_side=14), elements=st.integers(0, 3)
)


def one(*arguments, **options):
    [row] = ps.measure(*arguments, **options).rows()
    return row


def printed(*arguments):
    result = CliRunner().invoke(main, ["metrics", *map(str, arguments)])
    assert result.exit_code == 0, result.output
    return pd.read_csv(io.StringIO(result.stdout))


@pytest.mark.filterwarnings("ignore:A raster has no CRS")
@pytest.mark.parametrize("level", ["class", "landscape"])
@pytest.mark.parametrize("name", ["landscape", "augusta_nlcd"])
def test_the_command_prints_the_tables_of_fragstats(data, name, level):
    ours = printed(data / "fragstats" / f"{name}.tif", "--level", level, "--fragstats")
    theirs = pd.read_csv(data / "fragstats" / f"{name}_{level}.csv")
    shared = set(ours) & set(theirs)
    assert set(ours) - shared == {"LID", "SPI", "NPRO", "SDEN", "COHE", "units", "connectivity"}
    for key in shared - (CORE if name == "augusta_nlcd" else set()):
        assert ours[key].tolist() == pytest.approx(theirs[key].tolist(), abs=0.5001e-4), key
    if name == "augusta_nlcd":  # FRAGSTATS skips some cores, as test_further.py shows
        assert ours["NDCA"].sum() == 5714


THEIR_NAMES = {
    "patch": {
        "AREA": "area", "PERIM": "perimeter", "SHAPE": "shape_index", "CORE": "core_area",
        "ENN": "euclidean_nearest_neighbor",
    },
    "landscape": {"TA": "total_area", "SHDI": "shannon_diversity_index"},
    "class": {"CA": "total_area", "PLAND": "proportion_of_landscape"},
}  # fmt: skip
for _level in ("class", "landscape"):
    THEIR_NAMES[_level] |= {
        "NP": "number_of_patches", "PD": "patch_density", "LPI": "largest_patch_index",
        "TE": "total_edge", "ED": "edge_density", "LSI": "landscape_shape_index",
        "MESH": "effective_mesh_size", "AREA_MN": "area_mn", "SHAPE_MN": "shape_index_mn",
        "ENN_MN": "euclidean_nearest_neighbor_mn", "TCA": "total_core_area",
    }  # fmt: skip
THEIR_NAMES["landscape"]["CONTAG"] = "contagion"


@pytest.mark.filterwarnings("ignore:::pylandstats")
@pytest.mark.parametrize("connectivity", [4, 8])
@pytest.mark.parametrize("level", THEIR_NAMES)
def test_pylandstats_agrees_on_a_generated_raster_with_nodata(level, connectivity):
    inside = ps.models.diamond_square((70, 90), 0.3, rng=connectivity) > 0.3
    model = ps.models.Model("spectral", hurst=0.2)
    array = ps.models.classify(model, [3, 2, 4], mask=inside, rng=1).array
    cells = np.where(inside, array + 1, 0)
    peer = pylandstats.Landscape(cells, res=(30, 30), nodata=0, neighborhood_rule=str(connectivity))
    names = THEIR_NAMES[level]
    theirs = getattr(peer, f"compute_{level}_metrics_df")(metrics=list(names.values()))
    ours = ps.measure(
        np.ma.masked_equal(cells, 0), level, list(names), units="fragstats", cell_size=30,
        connectivity=connectivity,
    )  # fmt: skip
    for key, name in names.items():
        # For these two it takes the classes' shares of the adjacencies, and FRAGSTATS of the area.
        slack = 0.01 if key in ("SHDI", "CONTAG") else 1e-9
        assert ours[key].tolist() == pytest.approx(theirs[name].tolist(), rel=slack), key


@given(SMALL, st.sampled_from([4, 8]), st.sampled_from([(100, 100), (100, 300), (250, 100)]))
def test_patch_metrics_equal_a_count_cell_by_cell(cells, connectivity, size):
    cells[0, 0] = 1
    table = ps.measure(
        np.ma.masked_equal(cells, 0), "patch", units="fragstats", cell_size=size,
        connectivity=connectivity,
    )  # fmt: skip
    hectares, expected = size[0] * size[1] / 1e4, []
    for value in (1, 2, 3):
        labels, count = label(cells == value, connectivity)
        for number in range(1, count + 1):
            patch = labels == number
            core, wide = ndimage.binary_erosion(patch), np.pad(patch, 1)
            ours, others = (np.argwhere(m) * size[::-1] for m in (patch, (labels > 0) & ~patch))
            expected.append([
                value, patch.sum() * hectares, core.sum() * hectares, label(core, 8)[1],
                np.diff(wide, axis=0).sum() * size[0] + np.diff(wide, axis=1).sum() * size[1],
                cdist(ours, others).min() if count > 1 else math.nan, *np.argwhere(patch).mean(0),
            ])  # fmt: skip
    keys = ["TYPE", "AREA", "CORE", "NCORE", "PERIM", "ENN", "row", "col"]
    np.testing.assert_allclose(np.transpose([table[key] for key in keys]), expected)


def test_the_indices_in_cells_are_those_of_the_targets(tmp_path):
    classes = [ps.ClassTargets("a", NP=7, PLAND=22), ps.ClassTargets("none", NP=0)]
    landscape = ps.generate(ps.Targets((61, 47), classes), connectivity=8, rng=1)
    landscape.save(tmp_path / "a.tif")
    for raster in (landscape, tmp_path / "a.tif"):
        matrix, *rows = ps.measure(raster).rows()
        assert (matrix["class"], matrix["units"], matrix["connectivity"]) == ("matrix", "cells", 8)
        for name, row in zip(landscape.names, rows, strict=True):
            indices = landscape.structure.indices(name)
            del indices["AREA"]
            assert {key: row[key] for key in indices} == indices


# Patches of 2, 1 and 1 cells, with centroids at 0.5, 4 and 9, and gaps of 3, 5 and 8.
LINE = [[1, 1, 0, 0, 1, 0, 0, 0, 0, 1]]


def test_pc_and_iic_on_a_worked_example():
    def both(**options):
        row = one(LINE, "class", ["PC", "IIC"], classes=[1], **options)
        return pytest.approx([100 * row["PC"], 100 * row["IIC"]])

    mean = 2 * (3.5 + 5 + 8.5) / 9
    near, far, across = (math.exp(-d / mean) for d in (3.5, 5, 8.5))
    assert both() == [6 + 2 * (2 * near + far + 2 * across), 6 + 2 * 2 / 2]
    stated = [6 + 2 * (2 * 0.5**0.7 + 0.5 + 2 * 0.5**1.7), 6 + 2 * (2 / 2 + 1 / 2 + 2 / 3)]
    assert both(dispersal_distance=5) == stated
    assert both(dispersal_distance=150, units="fragstats", cell_size=30) == stated
    edges = both(dispersal_distance=1, dispersal_probability=0.1, between="edge")
    assert edges == [6 + 2 * (2e-3 + 1e-5 + 2e-8), 6]


def test_a_long_patch_is_a_stepping_stone_between_edges():
    cells = [[1, 0, 1, 1, 1, 1, 1, 0, 1]]  # the ends are 8 apart, but 2 + 2 by way of the middle
    row = one(cells, "class", "PC", classes=1, dispersal_distance=2, between="edge")
    assert 81 * row["PC"] == pytest.approx(27 + 2 * (5 * 0.5 + 5 * 0.5 + 0.25))


@given(SMALL, st.sampled_from(["centroid", "edge"]), st.sampled_from([1.7, 3.3]))
def test_pc_and_iic_equal_scipys_shortest_paths(cells, between, reach):
    cells[0, 0] = 1
    labels, count = label(cells == 1, 4)
    places = [np.argwhere(labels == number + 1) for number in range(count)]
    pairs = np.outer(*[[len(p) / cells.size for p in places]] * 2)
    if between == "centroid":
        places = [p.mean(0, keepdims=True) for p in places]
    gaps = np.array([[cdist(a, b).min() for a in places] for b in places])
    row = one(cells, "class", "all", classes=1, dispersal_distance=reach, between=between)
    assert row["PC"] == pytest.approx((pairs * 0.5 ** (shortest_path(gaps + 1e-7) / reach)).sum())
    assert row["IIC"] == pytest.approx((pairs / (1 + shortest_path(gaps <= reach))).sum())


def test_one_class_one_patch_and_an_empty_class_are_defined():
    whole = one(np.ones((4, 4)), "landscape")
    assert [whole[k] for k in ("TE", "LSI", "AI", "SHDI", "TCA", "NDCA")] == [0, 1, 100, 0, 4, 1]
    assert [key for key, value in whole.items() if value != value] == ["ENN_MN", "CONTAG"]
    full, empty = ps.measure(np.ones((4, 4)), "class", "all", classes=[1, 7]).rows()
    assert (full["PC"], full["IIC"], full["COHESION"]) == (1, 1, 100)
    assert {empty[k] for k in ("NP", "CA", "TE", "MESH", "TCA", "PC", "IIC")} == {0}
    undefined = [key for key, value in empty.items() if value != value]
    assert undefined[:5] == ["LSI", "SHAPE_MN", "AI", "ENN_MN", "COHESION"]
    assert pd.DataFrame(ps.measure([[1]], "patch", "AREA", classes=[7])).shape == (0, 8)
    assert one([[1]], "landscape")["NP"] == 1


def test_hectares_come_from_the_crs_and_never_from_degrees(tmp_path):
    structure = ps.Structure((10, 10), [ps.ClassStructure("a", [5])])

    def area(**where):
        landscape = ps.generate(structure, georeference=ps.Georeference(**where))
        return one(landscape, "landscape", units="fragstats")["TA"]

    assert area(resolution=(20, 50), crs=3163) == pytest.approx(10)
    assert area(resolution=100, crs=2263) == pytest.approx(100 * 30.48006**2 / 1e4)  # feet
    with pytest.warns(ps.PatchscapeWarning, match="taken as metres"):
        assert area(resolution=10, crs=None) == pytest.approx(1)
    for where in ({}, {"resolution": 1}, {"crs": None}):
        with pytest.raises(ps.InputError, match="in degrees, which give no hectares"):
            area(**where)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"metrics": ["MESHH"]}, "did you mean MESH"),
        ({"metrics": "SHDI"}, "Use the level landscape"),
        ({"units": "fragstats"}, "no georeference"),
        ({"cell_size": 30}, "units="),
        ({"dispersal_distance": 0}, "above 0"),
        ({"dispersal_probability": 0.05}, "needs a dispersal_distance"),
        ({"raster": [[0.5, 1]]}, "whole numbers"),
        ({"raster": [[math.nan]]}, "Every cell is nodata"),
        ({"raster": np.arange(2000).reshape(40, 50)}, "does not look like land cover"),
        ({"raster": np.indices((300, 300)).sum(0) % 2, "metrics": "PC"}, "45,000 patches"),
    ],
)
def test_bad_input_names_its_cause(options, message):
    with pytest.raises(ps.InputError, match=message):
        ps.measure(**{"raster": LINE, **options})


def test_the_command_measures_several_rasters_and_keeps_names_as_text(tmp_path):
    own = ps.generate(ps.Structure((9, 9), [ps.ClassStructure("=1+1 é", [4, 6])]), rng=1)
    own.save(first := tmp_path / "a.tif")
    second = write_raster(tmp_path / "b.tif", np.array(LINE, "uint8"), nodata=0)
    table = printed(first, second, "--level", "patch", "-m", "area,enn", "--classes", "0,1")
    assert table["class"].tolist() == ["'=1+1 é"] * 2 + ["1"] * 3
    assert table["ENN"].tolist()[2:] == [3, 3, 5]
    CliRunner().invoke(main, ["metrics", str(first), "-m", "all", "-o", str(tmp_path / "a.csv")])
    with open(tmp_path / "a.csv", encoding="utf-8-sig") as file, rasterio.open(first) as dataset:
        matrix = next(csv.DictReader(file))
        assert (matrix["CA"], "IIC" in matrix) == (str((dataset.read() == -1).sum()), True)
    assert "&lt;b&gt;" in ps.Table({"<b>": ["<b>"]})._repr_html_()
