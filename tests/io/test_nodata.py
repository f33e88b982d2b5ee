"""Nodata is the same by every route, and in every role."""

import json
from pathlib import Path

import numpy as np
import pytest
import rasterio
import rioxarray
import xarray as xr
from front_end import FrontEnd
from helpers import UTM, WOOD, command, raster, shares, told

import patchscape as ps
from patchscape.explorer import Controller
from patchscape.io.reading import read_raster

pytestmark = [
    pytest.mark.usefixtures("in_scratch_folder"),
    pytest.mark.filterwarnings("ignore::PendingDeprecationWarning"),  # rioxarray's own
]

INSIDE = np.arange(48).reshape(6, 8) >= 8
CELLS = np.repeat([[7], [2], [2], [3], [3], [3]], 8, axis=1)
ONE = ps.Structure((6, 8), [ps.ClassStructure("a", [3])])


def routes(dtype, fill, nodata):
    cells = np.where(INSIDE, CELLS, fill).astype(dtype)
    yield raster("a.tif", cells, nodata=nodata)
    with rasterio.open("a.tif") as dataset:
        yield dataset
        yield dataset.read(1, masked=True)
    for masked in (False, True):
        with rioxarray.open_rasterio("a.tif", masked=masked) as array:
            yield array
    if nodata is None:
        np.save("a.npy", cells)
        header = "ncols 8\nnrows 6\nxllcorner 0\nyllcorner 0\ncellsize 30"
        np.savetxt("a.asc", cells, "%.9g", header=header, comments="")
        yield from (cells, cells.tolist(), "a.npy", "a.asc", xr.DataArray(cells))


@pytest.mark.parametrize(
    ("dtype", "fill", "nodata"),
    [
        ("uint8", 255, 255), ("int16", -9999, -9999), ("int16", -9999, None),
        ("int32", -9999, None), ("float32", -9999, None), ("float32", -3.4e38, None),
        ("float32", np.nan, None), ("float32", -99.9, -99.9), ("int16", -32768, None),
    ],
)  # fmt: skip
@pytest.mark.filterwarnings("ignore:.*taken as nodata", "ignore:The terrain has no data for 8 ")
def test_every_route_and_role_has_the_same_nodata(dtype, fill, nodata):
    for source in routes(dtype, fill, nodata):
        assert shares(source) == {2: 40, 3: 60}
        assert np.array_equal(WOOD.replace(mask=source).mask, INSIDE)
        assert np.array_equal(ps.generate(ONE, source).terrain.mask, ~INSIDE)
        assert np.array_equal(np.isnan(ps.models.rescale(source)), ~INSIDE)


def test_the_array_of_a_masked_landscape():
    targets = ps.Targets(mask=INSIDE, classes=[ps.ClassTargets("a", NP=2, PLAND=30)])
    assert shares(ps.generate(targets, rng=1).array) == {-1: 70, 0: 30}


def test_an_ascii_grid_without_a_nodata_line():
    header = "ncols 3\nnrows 2\nxllcorner 0\nyllcorner 0\ncellsize 30\n"
    Path("g.asc").write_text(header + "1 1 -9999\n2 2 -9999\n")
    with pytest.warns(ps.PatchscapeWarning, match=r"g\.asc: The value -9999 fills 2 .* as nodata"):
        assert shares("g.asc") == {1: 50, 2: 50}


def test_minus_9999_is_data_beside_other_nodata_or_among_depths():
    raster("a.tif", np.int16([[-9999, 1, 0]]), nodata=0)
    with pytest.warns(ps.PatchscapeWarning, match="as data, since the raster has other nodata"):
        assert shares("a.tif") == {-9999: 50, 1: 50}
    with pytest.warns(ps.PatchscapeWarning, match="as data, since other values lie near"):
        assert read_raster([[-9999, -9990.5, -40]]).valid is None


def test_a_stack_of_surfaces_has_the_same_nodata():
    stack = np.float32([[[1, 2, -3.4e38]], [[3, -9999, 5]]])
    result, said = told(lambda: ps.models.rescale(stack))
    assert np.array_equal(result, [[[0, 0.25, np.nan]], [[0.5, np.nan, 1]]], equal_nan=True)
    assert "taken as nodata" in said


def test_a_mask_band_and_a_nodata_value_both_count(host):
    with rasterio.open(raster("a.tif", np.uint8([[1, 2, 3, 3]]), nodata=1), "r+") as dataset:
        dataset.write_mask(np.array([[True, False, True, True]]))
    assert shares("a.tif") == {3: 100}


def test_the_command_line_and_the_explorer_say_what_was_assumed(tmp_path, host):
    raster("a.tif", np.where(INSIDE, CELLS, -9999).astype("int16"))
    assert "a.tif: The value -9999 fills 8" in command("metrics a.tif").stderr
    for role in ("cover", "mask", "terrain"):
        [note] = FrontEnd(Controller(ps.Recipe(targets=WOOD))).load(role, tmp_path / "a.tif")[
            "notes"
        ]
        assert note.startswith("The value -9999 fills 8")


def test_a_data_array_keeps_its_place_when_sliced_turned_or_flipped():
    cells = np.arange(48, dtype="uint8").reshape(6, 8)
    with rioxarray.open_rasterio(raster("a.tif", cells, nodata=255)) as array:
        part = array[0, 2:, 3:]
        for form in (part, part.T, part[::-1], part.drop_vars("spatial_ref").rio.write_crs(32633)):
            grid = read_raster(form)
            assert np.array_equal(grid.values, cells[2:, 3:])
            assert grid.georeference == UTM.replace(x=500_090, y=4_999_940)
        assert read_raster(array[0, ::2, ::2]).georeference.resolution == (60, 60)
        assert ps.generate(ps.extract_structure(array, [1]), rng=1).georeference == UTM
        with pytest.warns(ps.PatchscapeWarning, match="not evenly spaced"):
            assert read_raster(array[0, [0, 1, 5]]).georeference is None
        with pytest.raises(ps.InputError, match="Give one of its variables: cover"):
            ps.measure(array.to_dataset(name="cover"))


def test_a_data_array_with_numbered_cells_is_a_plain_array():
    array = xr.DataArray(np.tri(3, dtype=int), coords={"y": [0, 1, 2], "x": [0, 1, 2]})
    assert np.array_equal(WOOD.replace(mask=array).mask, np.tri(3))


def test_a_structure_of_release_1_over_an_undeclared_nodata_opens_whole():
    raster("a.tif", np.where(INSIDE, CELLS, -9999).astype("int16"))
    classes = [{"name": n, "AREA": [a]} for n, a in (("-9999", 8), ("2", 16), ("3", 24))]
    data = {"maskRasterPath": "a.tif", "NON_FOCAL_PLAND": 0.0, "classes": classes}
    Path("s.json").write_text(json.dumps(data))
    structure, said = told(lambda: ps.read_structure("s.json"))
    assert (structure.cells, "so it is read in that way" in said) == (48, True)
