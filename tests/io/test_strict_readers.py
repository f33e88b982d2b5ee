"""Strict readers, such as simulators and a GIS, see what was written."""

import os
import zipfile
from pathlib import Path

import numpy as np
import pytest
import rasterio
from front_end import FrontEnd
from helpers import UTM, WOOD, command, shares

import patchscape as ps
from patchscape.explorer import Controller
from patchscape.io.gdal_crs import same_crs

pytestmark = pytest.mark.usefixtures("in_scratch_folder")

USUAL = ["ncols", "nrows", "xllcorner", "yllcorner", "cellsize", "NODATA_value"]


def lines(name):
    return [line.split() for line in Path(name).read_text().splitlines()]


def test_an_ascii_grid_has_the_six_usual_lines_and_one_text_for_nodata():
    np.save("m.npy", np.tri(40, dtype=bool))
    where = UTM.replace(resolution=(30.000000000000004, 29.999999999999996))
    ps.generate(WOOD.replace(mask="m.npy"), georeference=where, rng=1).save("a.asc")
    command("model spectral -H 5 -W 4 -r 30 -s EPSG:32633 --seed 1 -o b.asc")
    command("model spectral --mask m.npy -r 30 -s EPSG:32633 --seed 1 -o c.asc")
    for name in ("a.asc", "b.asc", "c.asc"):
        header = dict(lines(name)[:6])
        assert (list(header), header["cellsize"], header["NODATA_value"]) == (USUAL, "30", "-9999")
        assert name == "b.asc" or lines(name)[6][-1] == "-9999"


def test_a_surface_that_goes_below_minus_9999_has_another_nodata():
    np.save("deep.npy", np.where(np.tri(40) > 0, -10_500.5, np.nan))
    WOOD.save("t.json")
    command("make t.json -l deep.npy -o a.tif -e e.asc")
    assert lines("e.asc")[5][1] == lines("e.asc")[6][-1]
    with rasterio.open("e.asc") as dataset:
        assert np.array_equal(dataset.read_masks(1) > 0, np.tri(40))


def test_the_explorers_ascii_grid_comes_with_its_prj(tmp_path, host):
    front = FrontEnd(Controller(ps.Recipe(targets=WOOD, georeference=UTM), "python"))
    assert front.draw() is None
    with zipfile.ZipFile(path := front.export("ASCII grid", tmp_path)) as archive:
        archive.extractall()
    with rasterio.open("landscape.asc") as dataset:
        assert dataset.crs.to_epsg() == 32633
        assert np.array_equal(dataset.read(1), front.cells)
    assert shares(path) == {-1: 75, 0: 25}


def test_old_pyramids_and_masks_do_not_outlive_their_raster():
    ps.generate(WOOD, georeference=UTM, rng=1).save("w.tif")
    external = rasterio.Env(TIFF_USE_OVR=True, GDAL_TIFF_INTERNAL_MASK=False)
    with external, rasterio.open("w.tif", "r+") as dataset:
        dataset.write_mask(np.tri(40, dtype=bool))
        dataset.build_overviews([2])
    assert {"w.tif.ovr", "w.tif.msk"} <= set(os.listdir())
    ps.generate(WOOD, georeference=UTM, rng=2).save("w.tif")
    assert os.listdir() == ["w.tif"]


@pytest.mark.parametrize(
    ("name", "stale"),
    [
        ("w.tif", "w.tfw w.tif.vat.dbf w.tif.aux.xml w.aux"),
        ("w.png", "w.pgw w.png.aux.xml w.png.OVR"),
    ],
)
def test_no_other_sidecar_does_but_the_files_of_others_stay(name, stale):
    ps.generate(WOOD, rng=1).save(name)
    for each in stale.split():
        Path(each).write_bytes(name.encode() + b"\0")
    Path("w.rrd").write_bytes(b"w.img\0")
    ps.generate(WOOD, rng=2).save(name)
    assert set(os.listdir()) == {name, "w.rrd"}


def test_a_series_that_mends_a_raster_removes_its_pyramids():
    (series := ps.Series(WOOD, rng=1)).run("s")
    for name in ("s/landscape_1.tif", "s/landscape_1.tif.ovr"):
        Path(name).write_bytes(b"old")
    series.run("s")
    assert not Path("s/landscape_1.tif.ovr").exists()


def test_a_shapefile_keeps_its_prj():
    Path("area.shp").write_text("")
    Path("area.prj").write_text("its own")
    with pytest.raises(ps.InputError, match=r"belongs to area\.shp"):
        ps.generate(WOOD, georeference=UTM).save("area.asc")
    assert (Path("area.prj").read_text(), Path("area.asc").exists()) == ("its own", False)


def test_nearly_square_cells_keep_their_area_in_one_cell_size():
    where = UTM.replace(resolution=(200.0032, 199.9442))
    with pytest.warns(ps.PatchscapeWarning, match=r"written as 199\.974"):
        ps.generate(WOOD, georeference=where).save("a.asc")
    assert float(dict(lines("a.asc")[:6])["cellsize"]) ** 2 == pytest.approx(200.0032 * 199.9442)


@pytest.mark.parametrize("dtype", ["float32", "float64", "int64"])
def test_the_nodata_of_an_ascii_surface_is_a_whole_number(dtype):
    """RangeShifter reads it as one, takes a ".0" for the first cell, and shifts the map."""
    ps.save_surface(np.array([[0, 100], [50, 0]], dtype), "q.asc", georeference=UTM)
    assert lines("q.asc")[5] == ["NODATA_value", "-9999"]


@pytest.mark.parametrize(
    ("code", "words"),
    [
        (5070, ['PROJECTION["Albers_Conic_Equal_Area"]', '"longitude_of_center",-96']),
        (2154, ['PROJECTION["Lambert_Conformal_Conic_2SP"]']),
        (3035, ['PROJECTION["Lambert_Azimuthal_Equal_Area"]', '"latitude_of_center",52']),
    ],
)
def test_the_projection_has_the_names_that_netlogo_knows_and_gdal_still_does(code, words):
    ps.save_surface(np.eye(3), "a.asc", georeference=UTM.replace(crs=code))
    assert [word for word in words if word not in Path("a.prj").read_text()] == []
    with rasterio.open("a.asc") as dataset:
        assert dataset.crs.to_epsg() == code
    assert same_crs(ps.read_georeference("a.asc").crs, f"EPSG:{code}")


@pytest.mark.parametrize("lowest", [1, -20_000])
def test_a_surface_declares_a_nodata_value_that_no_cell_has(lowest):
    """Circuitscape.jl converts that value to a number, and stops if there is none."""
    ps.save_surface(np.eye(3), "a.tif", stretch=(lowest, 100), georeference=UTM)
    with rasterio.open("a.tif") as dataset:
        assert dataset.nodata < lowest


def test_an_array_of_xarray_follows_the_cf_conventions():
    real = ps.read_landscape([[1, 2, 3]], {"a": 1, "b": 2}, georeference=UTM)
    array = real.to_xarray(codes={"a": 1, "b": 1, "matrix": 5})
    assert array.x.attrs["standard_name"] == "projection_x_coordinate"
    assert array.spatial_ref.attrs["grid_mapping_name"] == "transverse_mercator"
    assert (array.flag_values.tolist(), array.flag_meanings) == ([5, 1], "matrix a_or_b")
    in_degrees = ps.read_landscape(real, georeference={"x": 12, "y": 44}).to_xarray()
    assert (in_degrees.x.units, in_degrees.y.standard_name) == ("degrees_east", "latitude")
