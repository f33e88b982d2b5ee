"""read_landscape: merging and clipping, beside numpy, GDAL and PROJ."""

import json
import pickle
import sys

import geopandas
import numpy as np
import pytest
import rasterio
import rasterio.features
import rasterio.warp
import shapely
from helpers import UTM, hide_gdal, raster, told
from hypothesis import example, given
from hypothesis import strategies as st
from land import CODES, NAMES, in_degrees, inside_by_gdal, polygon

import patchscape as ps
from patchscape.io import projections, tiff
from patchscape.io.gdal_crs import esri_wkt
from patchscape.support import limits


def test_codes_are_merged_and_named_and_the_rest_is_the_matrix(cover):
    real = ps.read_landscape(cover, {"forest": [42, 41, 43], "water": 11, "town": "21..24"})
    expected = np.select([np.isin(CODES, [41, 42, 43]), CODES == 11, CODES == 22], [0, 1, 2], -1)
    assert np.array_equal(real.array, expected)
    assert (real.names, real.georeference) == (("forest", "water", "town"), UTM)
    assert real.source_codes == {"forest": 42, "water": 11, "town": 22, "matrix": 81}
    assert (real.recipe, real.seed, real.terrain) == (None, None, None)
    assert "forest" in real._repr_html_()
    chosen = ps.read_landscape(cover, {"forest": 41, "matrix": 82})
    assert chosen.source_codes == {"forest": 41, "matrix": 82}


def test_without_classes_each_code_is_one(cover):
    real = ps.read_landscape(cover)
    assert real.names == tuple(map(str, np.unique(CODES)))
    assert np.array_equal(np.array(real.names, int)[real.array], CODES)
    assert ps.read_landscape(cover, [81, 11]).names == ("81", "11")


@pytest.mark.parametrize(
    ("classes", "words"),
    [
        ({"a": [41, 42], "b": 42}, "code 42 is in both a and b"),
        ({"a": "forest"}, "must be a number"),
        ({"a": 41.5}, "whole number"),
        ({"a": 41, " a ": 42}, "Two classes are named a"),
        ({}, "1 to 1,000 classes"),
    ],
)
def test_classes_that_make_no_sense_are_refused(cover, classes, words):
    with pytest.raises(ps.InputError, match=words):
        ps.read_landscape(cover, classes)


def test_a_class_with_no_cell_is_said_to_be_empty(cover):
    real, notes = told(lambda: ps.read_landscape(cover, {"forest": [41, 44], "marsh": 95}))
    assert "No cell has a code of marsh" in notes
    assert "forest" not in notes
    assert real.structure["marsh"].areas == ()


def test_elevation_is_not_land_cover():
    with pytest.raises(ps.InputError, match="does not look like land"):
        ps.read_landscape((ps.models.perlin((90, 90), rng=1) * 300).astype(int))


@pytest.mark.parametrize("suffix", [".tif", ".png"])
def test_a_real_map_is_saved_and_pickled_whole(cover, suffix, tmp_path):
    real = ps.read_landscape(cover, NAMES, mask=in_degrees(polygon()), connectivity=8)
    real.save(tmp_path / f"real{suffix}")
    for again in (ps.read_landscape(tmp_path / f"real{suffix}"), pickle.loads(pickle.dumps(real))):
        assert np.array_equal(again.array, real.array)
        assert (again.names, again.connectivity, again.georeference) == (real.names, 8, UTM)
        assert again.source_codes == real.source_codes
    with pytest.raises(ps.InputError, match="holds no recipe"):
        ps.read_recipe(tmp_path / f"real{suffix}")


def test_every_function_that_takes_a_raster_takes_it(cover):
    real = ps.read_landscape(cover, NAMES, mask=in_degrees(polygon()))
    forest = int((real.array == 0).sum())
    assert ps.measure(real, classes="forest", metrics="CA")["CA"].tolist() == [forest]
    assert sum(ps.extract_structure(real, ["forest"])["forest"].areas) == forest
    assert ps.models.proportions_of(real)["forest"] == forest
    assert np.array_equal(np.isnan(ps.models.random(real.shape, mask=real)), real.array == -9999)
    targets = ps.Targets(classes=[ps.ClassTargets("forest", CA=forest, NP=9)], mask=real)
    assert ps.generate(targets, terrain=real, rng=1).source_codes["forest"] == 41
    assert ps.compare(targets, ps.read_landscape(real, ["forest"]))[0].met


@pytest.mark.parametrize("gdal", [True, False])
def test_the_colours_of_the_source_follow_its_classes(gdal, tmp_path, monkeypatch):
    path = raster(tmp_path / "coloured.tif", CODES)
    with rasterio.open(path, "r+") as dataset:
        dataset.write_colormap(1, {41: (104, 171, 95), 11: (70, 107, 159)})
    with monkeypatch.context() as patch:
        if not gdal:
            hide_gdal(patch)
        real = ps.read_landscape(
            path, {"forest": [41, 42], "water": 11, "town": 22}, colours={"town": "#010203"}
        )
        regrown = ps.generate(ps.extract_structure(real, fixed="water"), min_distance=1, rng=1)
        regrown.save(tmp_path / "regrown.tif", codes="source")
    with rasterio.open(tmp_path / "regrown.tif") as dataset:
        colours = dataset.colormap(1)
    assert [colours[code][:3] for code in (41, 11, 22)] == [
        (104, 171, 95),
        (70, 107, 159),
        (1, 2, 3),
    ]


@pytest.mark.parametrize("name", ["area.geojson", "area.gpkg", "area.shp"])
@pytest.mark.parametrize("crs", [4326, 3035])
def test_polygons_in_any_format_and_crs_clip_as_gdal_does(cover, name, crs, tmp_path):
    frame = geopandas.GeoDataFrame(geometry=[shapely.geometry.shape(polygon())], crs=UTM.crs)
    frame.to_crs(crs).to_file(tmp_path / name)
    expected = inside_by_gdal(polygon())
    assert 0.3 < expected.mean() < 0.8
    for mask in (tmp_path / name, frame.to_crs(crs)):
        assert np.array_equal(ps.read_landscape(cover, mask=mask).array != -9999, expected)


POINTS = st.tuples(st.floats(-20, 100), st.floats(-20, 80))


@given(
    st.lists(
        st.lists(st.lists(POINTS, min_size=3, max_size=9), min_size=1, max_size=2),
        min_size=1,
        max_size=3,
    )
)
@example([[[(0, -9), (1, -9), (0, -5)], [(0, 0), (0, 9), (9, 0)]]])  # an island, listed as a hole
def test_any_polygons_take_the_cells_that_gdal_gives_them(parts):
    def ring(points):  # the odd offsets keep every side clear of the centres of the cells
        places = [(x + 0.0137 * i, y + 0.0071 * i * i) for i, (x, y) in enumerate(points, 1)]
        return [(UTM.x + 30 * x, UTM.y - 30 * y) for x, y in [*places, places[0]]]

    shapes = [{"type": "Polygon", "coordinates": list(map(ring, rings))} for rings in parts]
    expected = np.logical_or.reduce([inside_by_gdal(shape) for shape in shapes])
    mask = {"type": "GeometryCollection", "geometries": shapes, "crs": "EPSG:32633"}
    if expected.any():
        real, _ = told(lambda: ps.read_landscape(CODES, mask=mask, georeference=UTM))
        assert np.array_equal(real.array != -9999, expected)
    else:
        with pytest.raises(ps.InputError, match="centre of no cell"):
            ps.read_landscape(CODES, mask=mask, georeference=UTM)


def test_cropping_keeps_each_cell_in_its_place_and_reads_no_more(cover, monkeypatch):
    whole = ps.read_landscape(cover, NAMES, mask=in_degrees(polygon()))
    rows, cols = np.nonzero(whole.array != -9999)
    monkeypatch.setattr(limits, "MAX_CELLS", CODES.size - 1)
    part = ps.read_landscape(cover, NAMES, mask=in_degrees(polygon()), crop=True)
    assert np.array_equal(
        part.array, whole.array[rows.min() : rows.max() + 1, cols.min() : cols.max() + 1]
    )
    assert part.georeference == UTM.replace(x=UTM.x + 30 * cols.min(), y=UTM.y - 30 * rows.min())


@pytest.mark.parametrize("crs", ["EPSG:32633", "EPSG:3035"])
def test_a_raster_on_another_grid_can_be_the_mask(cover, crs, tmp_path):
    [x], [y] = rasterio.warp.transform(UTM.crs, crs, [UTM.x + 200], [UTM.y - 100])
    coarse = ps.Georeference(x=x, y=y, resolution=97, crs=crs)
    mask = raster(tmp_path / "mask.tif", np.tri(15, 20, 4, dtype="uint8"), coarse, nodata=0)
    expected = np.zeros(CODES.shape, "uint8")
    with rasterio.open(mask) as dataset:
        place = {"dst_transform": rasterio.Affine(*UTM.transform), "dst_crs": UTM.crs}
        rasterio.warp.reproject(rasterio.band(dataset, 1), expected, **place)
    assert expected.sum() > 1500
    assert ((ps.read_landscape(cover, mask=mask).array != -9999) != expected).sum() <= 2


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("[1]", "not GeoJSON"),
        ('{"type": "Point", "coordinates": [15, 45]}', "no polygons. It has a Point"),
        ('{"type": "Polygon", "coordinates": [[[1, 2], [3, "x"], [5, 6]]]}', "damaged"),
        ('{"type": "Polygon", "coordinates": [[[45, 15], [45, 16], [46, 15]]]}', "comes first"),
        (json.dumps({**polygon(), "crs": {"name": "mine"}}), "is not known"),
    ],
)
def test_bad_polygons_are_refused(cover, content, words, tmp_path):
    (tmp_path / "area.geojson").write_text(content)
    with pytest.raises(ps.InputError, match=words):
        ps.read_landscape(cover, mask=tmp_path / "area.geojson")


def test_what_is_assumed_of_polygons_is_said(cover, tmp_path):
    real, notes = told(lambda: ps.read_landscape(cover, mask=polygon()))
    assert "names no CRS and is not in degrees" in notes
    assert np.array_equal(real.array != -9999, inside_by_gdal(polygon()))
    with pytest.raises(ps.InputError, match="no georeference"):
        ps.read_landscape(CODES, mask=in_degrees(polygon()))
    frame = geopandas.GeoDataFrame(geometry=[shapely.geometry.shape(polygon())], crs=UTM.crs)
    for layer in ("old", "new"):
        frame.to_file(tmp_path / "two.gpkg", layer=layer)
    with pytest.raises(ps.InputError, match="2 layers of polygons"):
        ps.read_landscape(cover, mask=tmp_path / "two.gpkg")
    (tmp_path / "false.shp").write_text("<OGRVRTDataSource/>")
    with pytest.raises(ps.InputError, match=r"no \.shp file"):
        ps.read_landscape(cover, mask=tmp_path / "false.shp")


def test_a_missing_library_is_named(cover, tmp_path, monkeypatch):
    frame = geopandas.GeoDataFrame(geometry=[shapely.geometry.shape(polygon())], crs=UTM.crs)
    frame.to_file(tmp_path / "area.gpkg")
    real = ps.read_landscape(cover)
    uses = {
        "pyogrio": lambda: ps.read_landscape(cover, mask=tmp_path / "area.gpkg"),
        "matplotlib.pyplot": real.plot,
        "xarray": real.to_xarray,
        "geopandas": real.to_geopandas,
    }
    for name, use in uses.items():
        monkeypatch.setitem(sys.modules, name, None)
        with pytest.raises(ps.PatchscapeError, match=rf"needs {name.split('.')[0]}.*\[gis\]"):
            use()


PLACES = {
    32617: (-82, 33),
    32758: (166, -21),
    5070: (-82, 33),
    3577: (145, -30),
    3035: (25, 62),
    2154: (6, 44),
    3163: (166, -21),
    3857: (100, 50),
    2263: (-74, 41),
    25832: (7, 52),
    2193: (175, -39),
    4269: (-90, 40),
}


@pytest.mark.parametrize("code", PLACES)
def test_the_browsers_projections_agree_with_proj(code):
    longitudes, latitudes = (np.linspace(-1.5, 1.5, 7) + centre for centre in PLACES[code])
    expected = rasterio.warp.transform("EPSG:4326", f"EPSG:{code}", longitudes, latitudes)
    found = projections.from_degrees(esri_wkt(f"EPSG:{code}"), longitudes, latitudes)
    # PROJ may shift a datum such as NAD83 by a metre or two.
    assert abs(np.subtract(found, expected)).max() < {4269: 1e-4, 2263: 7, 5070: 2, 3577: 2}.get(
        code, 0.01
    )


@pytest.mark.parametrize(
    "terms",
    [
        "+proj=aea +lat_0=23 +lon_0=-96 +lat_1=29.5 +lat_2=45.5 +x_0=7",
        "+proj=lcc +lat_0=30 +lon_0=-90 +lat_1=31 +lat_2=41 +x_0=500 +y_0=90 +units=us-ft",
        "+proj=lcc +lat_0=30 +lon_0=-90 +lat_1=30 +k_0=0.999",
        "+proj=laea +lat_0=45 +lon_0=-100 +y_0=12",
        "+proj=tmerc +lat_0=10 +lon_0=-84 +k=0.9991 +x_0=1000",
    ],
)
def test_they_do_so_for_a_crs_that_a_geotiff_spells_out(terms, tmp_path):
    crs = f"{terms} +datum=WGS84"
    path = raster(tmp_path / "own.tif", CODES, UTM.replace(crs=crs))
    keys = tiff.read_file(path).georeference.crs
    assert keys.startswith("GEOKEYS:")
    found = projections.from_degrees(keys, np.array([-82.0]), np.array([33.0]))
    assert np.allclose(found, rasterio.warp.transform("EPSG:4326", crs, [-82], [33]), 0, 0.01)


@pytest.mark.parametrize("code", [27700, 2100, 3413, 28992, 4230])
def test_the_browser_refuses_another_datum_or_projection(code):
    assert projections.from_degrees(esri_wkt(f"EPSG:{code}"), np.zeros(1), np.ones(1)) is None


def test_a_georeference_is_taken_from_any_raster(cover):
    with rasterio.open(cover) as dataset:
        assert ps.read_georeference(dataset) == ps.read_georeference(cover) == UTM
    targets = ps.Targets((9, 9), [ps.ClassTargets("a", NP=1)])
    assert ps.generate(targets, georeference=cover, rng=1).georeference == UTM
    with pytest.raises(ps.InputError, match="no georeference"):
        ps.read_georeference(CODES)
