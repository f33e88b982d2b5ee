"""Land cover is taken as it is downloaded: its bands, its tables, its polygons and its size."""

import json
import pickle
import struct
import zipfile
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import pyproj
import pytest
import rasterio
import rasterio.shutil
import rioxarray
from front_end import FrontEnd
from helpers import UTM, command, hide_gdal, raster, told
from shapely import box

import patchscape as ps
from patchscape.explorer import Controller
from patchscape.rasters import overlay
from patchscape.support import limits

pytestmark = pytest.mark.filterwarnings("ignore:Use `@` matmul")  # of rioxarray

COVER = np.tile(np.repeat(np.array([11, 41, 42, 81], "uint8"), 5), (20, 1))
EXPECTED = ps.read_landscape(COVER, {"water": 11, "forêt": [41, 42]})
NORTH = box(500_000, 4_999_700, 500_600, 5e6)
DEGREES = ps.Georeference(x=12, y=44, resolution=0.01)
KML = (
    '<?xml version="1.0" encoding="UTF-8"?><kml xmlns="http://www.opengis.net/kml/2.2"><Folder>'
    "<Placemark><MultiGeometry><Polygon><outerBoundaryIs><LinearRing><coordinates>\n"
    "12,44,0 12.2,44,0 12.2, 43.9,0\n12,43.9,0 12,44,0</coordinates></LinearRing></outerBoundaryIs>"
    "<innerBoundaryIs><LinearRing><coordinates>12.05,43.98 12.1,43.98 12.1,43.96 12.05,43.96"
    "</coordinates></LinearRing></innerBoundaryIs></Polygon></MultiGeometry></Placemark>"
    "</Folder></kml>"
)


@pytest.fixture(autouse=True)
def in_scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(params=["GDAL", "browser"])
def either_reader(request, monkeypatch):
    if request.param == "browser":
        hide_gdal(monkeypatch)


def stack(path, bands, shape=None, where=UTM, **options):
    """With a `shape`, it is a sparse file that has the bands in its top left corner."""
    rows, cols = shape or bands.shape[1:]
    options |= {"tiled": True, "sparse_ok": True, "compress": "deflate"} if shape else {}
    with rasterio.open(
        path, "w", driver="GTiff", count=len(bands), height=rows, width=cols, dtype=bands.dtype,
        crs=where.crs, transform=rasterio.Affine(*where.transform), **options,
    ) as file:  # fmt: skip
        file.write(bands, window=((0, bands.shape[1]), (0, bands.shape[2])))
    return path


def zipped(path, *files):
    with zipfile.ZipFile(path, "w") as archive:
        for file in files:
            archive.write(file, f"folder/{file}")
    return path


YEARS = np.stack([COVER, np.where(COVER == 42, 81, COVER), np.where(COVER == 11, 0, COVER)])


@pytest.mark.parametrize("interleave", ["pixel", "band"])
def test_a_band_is_chosen(either_reader, interleave):
    stack("years.tif", YEARS, interleave=interleave)
    assert ps.read_landscape("years.tif", band=2).names == ("11", "41", "81")
    command("convert years.tif --band 3 --nodata 0,81 -o a.tif")
    assert ps.measure("a.tif", "class", "PLAND")["PLAND"].tolist() == [50, 50]
    assert "3 bands; the first" in told(lambda: ps.read_landscape("years.tif"))[1]
    with pytest.raises(ps.InputError, match="3 bands, so there is no band 4"):
        ps.read_landscape("years.tif", band=4)


def test_band_and_nodata_work_on_every_form_of_raster():
    np.save("years.npy", YEARS)
    stack("years.tif", YEARS)
    with rasterio.open("years.tif") as dataset, rioxarray.open_rasterio("years.tif") as array:
        for source in (YEARS, "years.npy", dataset, array):
            real = ps.read_landscape(source, band=3, nodata=0)
            assert (real.names, (real.array == -9999).sum()) == (("41", "42", "81"), 100)
    as_it_is = ps.read_landscape(COVER)
    assert np.array_equal(ps.read_landscape(as_it_is, nodata=41).array == -9999, COVER == 41)
    with pytest.raises(ps.InputError, match="only one band"):
        ps.read_landscape(as_it_is, band=2)


def test_an_undeclared_zero_round_a_biome_is_remarked_and_can_be_declared():
    raster("biome.tif", padded := np.pad(COVER, 4))
    assert "give nodata=0" in told(lambda: ps.read_landscape("biome.tif", {"forest": 41}))[1]
    real = ps.read_landscape("biome.tif", {"forest": 41}, nodata=0)
    assert (ps.null_landscape(real, "forest", "amount", rng=1).array[padded == 0] == -9999).all()


def test_the_explorer_leaves_a_code_outside_the_map():
    front = FrontEnd(Controller(kernel="python"))
    offered = front.load("cover", Path(raster("biome.tif", np.pad(COVER, 4))))["classes"]
    roles = {"0": "outside", "41": "regrow"}
    chosen = [
        {"name": c["name"], "colour": c["colour"], "role": roles.get(c["name"], "matrix")}
        for c in offered
    ]
    state = front.ask("regrow", name="biome.tif", classes=chosen, edges=False)["state"]
    assert ps.Structure.from_dict(state["structure"]).cells == COVER.size


def test_a_picture_in_colours_is_not_read_by_its_red(either_reader):
    colours = np.array([[0, 100, 0], [0, 100, 200], [240, 150, 255]], "uint8")  # trees, lake, crop
    stack("map.tif", colours[COVER % 3].transpose(2, 0, 1), photometric="RGB")
    start = ps.read_landscape(COVER, georeference=UTM)
    for call in (ps.read_landscape, ps.measure, lambda path: ps.Change(start, [], protected=path)):
        with pytest.raises(ps.InputError, match="picture in red, green and blue"):
            told(lambda call=call: call("map.tif"))


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("code,name\n11,water\n41,forêt\n42,forêt\n", "utf-8"),
        ("11,water\r\n41..43,forêt", "utf-8-sig"),
        (
            "sep=;\nLegend;;\n;;\nClass;Pixel value;Area\nwater;11,0;5\nforêt;41;7\nforêt;42;9",
            "utf-16",
        ),
        ('ID\tLabel\tRemark\n11\t" water "\twet, cold\n\n41\tforêt\t\n42\tforêt\told\n', "utf-8"),
        (
            "GRID_CODE,CLC_CODE,LABEL\n11,511,water\n41,311,forêt\n42,312,forêt\nSource: EEA",
            "utf-8",
        ),
    ],
)
def test_classes_come_from_a_table_as_spreadsheets_save_it(text, encoding):
    Path("classes.csv").write_bytes(text.encode(encoding))
    raster("cover.tif", COVER)
    command("convert cover.tif --class classes.csv -o a.tif")
    for real in (ps.read_landscape(COVER, "classes.csv"), ps.read_landscape("a.tif")):
        assert (real.names, real.array.tolist()) == (EXPECTED.names, EXPECTED.array.tolist())


def test_classes_come_from_a_data_frame_with_its_colours():
    frame = pd.DataFrame({"Value": [11.0, 41, 42], "Name": ["water", "forêt", "forêt"]})
    frame["Colour"] = ["#0000FF", "#00ff00", "#00aa00"]
    for table in (frame, frame.set_index("Value")):
        real = ps.read_landscape(COVER, table)
        assert np.array_equal(real.array, EXPECTED.array)
        assert [e.colour for e in real._legend.entries if e.name] == ["#0000ff", "#00ff00"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("code,LABEL1,LABEL2\n11,a,b\n41,c,d", "names could be in LABEL1 or LABEL2"),
        ("old,new,name\n11,41,a\n41,11,b", "codes could be in old or new"),
        ("code,name\n11,water\n4l,forest\n42,forest", "In row 3, the code must be a whole number"),
        ("code,name\n11,water\n11,forest", "The code 11 is in both"),
        ("name\nwater", "needs a column of codes"),
    ],
)
def test_a_table_that_leaves_doubt_is_refused(text, message):
    Path("classes.csv").write_text(text)
    with pytest.raises(ps.InputError, match=message):
        ps.read_landscape(COVER, "classes.csv")


def test_a_column_is_chosen_and_a_table_of_another_map_is_remarked():
    Path("classes.csv").write_text("code,LABEL1,LABEL2\n11,a,b\n311,c,d")
    real, said = told(lambda: ps.read_landscape(COVER, "classes.csv", class_names="label2"))
    assert real.names == ("b", "d")
    assert "lacks the codes 41, 42, 81" in said


LEGEND = {11: "Open Water", 41: "Deciduous", 42: "Evergreen", 90: "Marsh"}


def with_attribute_table(kind):
    raster("a.tif", COVER)
    if kind == "dbf":
        fields = [(b"Value", b"N", 9), (b"Count", b"N", 9), (b"NLCD_Land", b"C", 20)]
        head = struct.pack("<4BIHH20x", 3, 99, 1, 1, len(LEGEND), 129, 39)
        head += b"".join(struct.pack("11sc4xB15x", *field) for field in fields) + b"\r"
        rows = "".join(f" {code:9}{100:9}{name:20}" for code, name in LEGEND.items())
        Path("a.tif.vat.dbf").write_bytes(head + rows.encode())
        return zipped("a.zip", "a.tif", "a.tif.vat.dbf")
    names = [LEGEND.get(code, "") for code in range(91)]
    if kind == "categories":
        inner = "".join(f"<Category>{name}</Category>" for name in names)
        inner = f"<CategoryNames>{inner}</CategoryNames>"
    else:
        rows = "".join(f'<Row index="{i}"><F>{name}</F></Row>' for i, name in enumerate(names))
        field = '<FieldDefn index="0"><Name>Class</Name><Type>2</Type><Usage>2</Usage></FieldDefn>'
        inner = f'<GDALRasterAttributeTable Row0Min="0" BinSize="1">{field}{rows}'
        inner += "</GDALRasterAttributeTable>"
    band = f'<PAMRasterBand band="1">{inner}</PAMRasterBand>'
    Path("a.tif.aux.xml").write_text(f"<PAMDataset>{band}</PAMDataset>")
    if kind != "img":
        return "a.tif"
    rasterio.shutil.copy("a.tif", "b.img", driver="HFA")
    Path("b.img.aux.xml").unlink(missing_ok=True)
    return "b.img"


@pytest.mark.parametrize("kind", ["dbf", "table", "categories", "img"])
def test_an_attribute_table_names_the_codes_on_request(kind):
    path = with_attribute_table(kind)
    assert ps.read_landscape(path).names == ("11", "41", "42", "81")
    command(f"convert {path} --class-names auto -o named.tif")
    named = ps.read_landscape("named.tif")
    assert named.names == ("Open Water", "Deciduous", "Evergreen", "81")
    forest = ps.read_landscape(named, {"forest": ["Deciduous", 42]})
    assert np.array_equal(forest.array == 0, EXPECTED.array == 1)


def test_a_number_is_still_a_code_once_a_table_has_named_the_classes():
    frame = pd.DataFrame({"code": [1, 2, 3, 4], "name": ["town", "crops", "wood", "wood"]})
    real = pickle.loads(pickle.dumps(ps.read_landscape([[1, 2, 2, 3, 4, 4]], frame)))
    assert ps.measure(real, "class", "CA", classes=[2])["class"].tolist() == ["crops"]
    later = ps.change(real, ps.ClassTargets("2", CA=1), protected=[3, 4], becomes=1, rng=1)
    assert (later.array == 0).sum() == 2
    assert ps.Recipe.from_dict(later.recipe.to_dict()).to_dict()["version"] == 3
    with pytest.raises(ps.InputError, match="no attribute table"):
        ps.read_landscape(raster("a.tif", COVER), class_names=True)


@pytest.mark.parametrize("ending", ["shp", "gpkg", "geojson"])
def test_zipped_polygons_are_a_study_area(ending, tmp_path):
    gpd.GeoSeries([NORTH], crs=32633).to_file(f"area.{ending}")
    path = zipped("area.zip", *(each.name for each in tmp_path.glob("area.*")))
    assert ps.read_landscape(raster("a.tif", COVER), mask=path, crop=True).shape == (10, 20)
    front = FrontEnd(Controller(kernel="python"))
    front.load("cover", Path("a.tif"))
    assert sum(c["patches"] for c in front.load("clip", Path(path))["classes"]) == 4


def test_kml_and_kmz_are_study_areas(either_reader):
    Path("doc.kml").write_text(KML)
    for path in ("doc.kml", zipped("area.kmz", "doc.kml")):
        real = ps.read_landscape(COVER, mask=path, crop=True, georeference=DEGREES)
        assert (real.shape, (real.array == -9999).sum()) == ((10, 20), 10)
    Path("doc.kml").write_text('<!DOCTYPE k [<!ENTITY a "b">]><kml>&a;</kml>')
    with pytest.raises(ps.InputError, match="defines entities"):
        ps.read_landscape(COVER, mask="doc.kml", georeference=DEGREES)


@pytest.mark.parametrize("name", ["urn:ogc:def:crs:ESRI::102033", "ESRI:102033", "EPSG:102033"])
def test_a_crs_may_be_esris(name):
    cover = raster("a.tif", COVER, ps.Georeference(y=600_000, resolution=30, crs="ESRI:102033"))
    crs = {"type": "name", "properties": {"name": name}}
    area = {**box(0, 599_700, 600, 600_000).__geo_interface__, "crs": crs}
    assert ps.read_landscape(cover, mask=json.loads(json.dumps(area)), crop=True).shape == (10, 20)


def test_metres_work_on_cells_that_are_all_but_square():
    start = ps.read_landscape(
        COVER, {"forest": [11, 42]}, georeference=UTM.replace(resolution=(29.4102, 29.4106))
    )
    more = ps.ClassTargets("forest", CA=210)
    best = ps.change(start, more, maximise="PC", dispersal_distance="300 m", rng=1)
    assert ((best.array == 0).sum(), best.recipe.to_dict()["version"]) == (210, 3)
    cores = (ps.measure(start, "class", "TCA", edge_depth=d)["TCA"] for d in ("58.82 m", 2))
    assert np.array_equal(*cores)
    oblong = ps.read_landscape(start, georeference=UTM.replace(resolution=(29, 30)))
    with pytest.raises(ps.InputError, match="no one length"):
        ps.measure(oblong, "class", "TCA", edge_depth="60 m")


@pytest.fixture
def huge(monkeypatch):
    """Rasters of 6,000 by 6,000 cells, and a limit that refuses to read them whole."""
    assert overlay.HUGE < 6000**2
    monkeypatch.setattr(limits, "MAX_CELLS", 10**6)
    return lambda path, cells, **more: stack(path, cells[None], (6000, 6000), **more)


def test_only_the_needed_part_of_a_huge_raster_is_read_in_every_role(huge):
    land, small = huge("land.tif", COVER, nodata=0), raster("small.tif", COVER)
    area = raster("area.tif", np.ones((20, 20), "uint8"), nodata=0)
    forest = {"forest": [11, 42]}
    real = ps.read_landscape(small, forest)
    with rasterio.open(land) as dataset:
        for source, options in [
            (land, {"mask": area}),
            (land, {"mask": real}),
            (dataset, {"mask": area}),
            (land, {"mask": gpd.GeoSeries([NORTH], crs=32633), "georeference": land}),
            (small, {"mask": land}),
        ]:
            part = ps.read_landscape(source, forest, crop=True, **options)
            assert np.array_equal(part.array, real.array[: part.shape[0]])
            assert (part.shape[0] >= 10, part.georeference) == (True, real.georeference)
    assert ps.Change(real, [], protected=huge("parks.tif", 1 * COVER[:3])).protected.sum() == 60


def test_a_recipe_keeps_the_window_of_a_huge_cost_raster(huge):
    costs = np.full((20, 20), 9, "uint8")
    costs[7] = 1
    real = ps.read_landscape(COVER, {"forest": [11, 42]}, georeference=UTM)
    options = {"maximise": "MESH", "cost": huge("cost.tif", costs), "resample_terrain": True}
    best = ps.change(real, ps.ClassTargets("forest", CA=205), rng=1, **options)
    assert best.improvement["cost"] == 5
    best.save("best.tif")
    for recipe in (ps.read_recipe("best.tif"), pickle.loads(pickle.dumps(best.recipe))):
        assert np.array_equal(recipe.run().array, best.array)
    assert ps.Series("best.tif").run("series", workers=1).counts() == {"ok": 1}
    assert np.array_equal(ps.read_recipe("series/landscape_1.tif").run().array, best.array)


@pytest.mark.parametrize(
    ("where", "crs"),
    [
        (DEGREES.replace(resolution=0.001), "EPSG:32633"),
        (ps.Georeference(x=179.99, y=-16, resolution=0.001), "EPSG:327"),
        (ps.Georeference(x=-70, y=5, resolution=0.1), "Lambert_Azimuthal"),
    ],
)
def test_land_cover_in_degrees_is_reprojected_with_its_hectares(where, crs):
    raster("a.tif", COVER.repeat(6, axis=0).repeat(6, axis=1), where)
    command("convert a.tif --reproject auto --class forest=41,42 -o b.tif")
    real, side = ps.read_landscape("b.tif"), 120 * where.resolution[0]
    forest = box(where.x + side / 4, where.y - side, where.x + 3 * side / 4, where.y)
    area, _ = pyproj.Geod(ellps="WGS84").geometry_area_perimeter(forest.segmentize(0.01))
    [hectares] = ps.measure(real, "class", "forest.CA", units="fragstats")["CA"]
    assert (crs in real.georeference.crs, hectares) == (True, pytest.approx(area / 1e4, rel=0.02))


def test_the_crs_and_the_cell_size_can_be_chosen_and_a_mask_still_clips():
    area = gpd.GeoSeries([box(12.02, 43.9, 12.1, 43.98)], crs=4326)
    options = {"georeference": DEGREES, "mask": area, "crop": True}
    real = ps.read_landscape(COVER, reproject=3035, cell_size="0.1 km", **options)
    assert (real.georeference.crs, real.georeference.resolution) == ("EPSG:3035", (100, 100))
    assert (real.array >= 0).sum() == pytest.approx(area.to_crs(3035).area[0] / 1e4, rel=0.01)
    for wrong, message in [
        ({"reproject": 4326}, "in metres"),
        ({"cell_size": 30}, "Give reproject"),
    ]:
        with pytest.raises(ps.InputError, match=message):
            ps.read_landscape(COVER, georeference=DEGREES, **wrong)
