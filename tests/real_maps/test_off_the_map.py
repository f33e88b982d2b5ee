"""What misses the map is said, and what only seems to miss it is found."""

import geopandas as gpd
import numpy as np
import pytest
from helpers import UTM, command, raster, told
from shapely import Polygon, box

import patchscape as ps

COVER = np.tile(np.repeat(np.array([1, 2], "uint8"), 10), (20, 1))
START = ps.read_landscape(COVER, {"forest": 1}, georeference=UTM)
NORTH = gpd.GeoSeries([box(500_000, 4_999_700, 500_600, 5e6)], crs=32633).to_crs(4326)[0]
DATE_LINE = ps.Georeference(x=179.9, y=-16, resolution=0.01)


@pytest.fixture(autouse=True)
def in_scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("where", [UTM.replace(crs=32634), UTM.replace(x=600_000)])
def test_a_protected_raster_that_misses_the_map(where):
    raster("parks.tif", np.ones((20, 20), "uint8"), where)
    START.save("start.tif")
    said = command("change start.tif --to CA=150 --protect parks.tif -o a.tif").stderr
    assert "parks.tif protects no cell of the map" in said


def test_a_study_area_that_runs_off_the_raster_in_every_role():
    area = gpd.GeoSeries([box(500_300, 4_999_500, 501_800, 4_999_900)], crs=32633)
    wide = raster("wide.tif", np.ones((10, 50), "uint8"), UTM.replace(x=500_300), nodata=0)
    forest = [ps.ClassTargets("forest", NP=1)]
    for call in (
        lambda: ps.read_landscape(raster("a.tif", COVER), mask=area, crop=True),
        lambda: ps.read_landscape(START, mask=area.to_crs(4326)),
        lambda: ps.read_landscape(START, mask=wide),
        lambda: ps.Targets((20, 20), forest, georeference=UTM, mask=area),
    ):
        assert "About 78% of the study area lies off the map" in told(call)[1]
    assert ps.Change(START, [], protected=area).protected.sum() == 10 * 14  # a park may run on


def test_polygons_on_other_continents_do_not_matter():
    far = [box(101, 0, 102, 1), box(-170, -50, -160, -40), box(100, -5, 110, 5)]
    parks = gpd.GeoSeries([NORTH, *far], crs=4326)
    assert np.array_equal(ps.Change(START, [], protected=parks).protected[:, 0], np.arange(20) < 10)
    real, said = told(lambda: ps.read_landscape(raster("a.tif", COVER), mask=parks, crop=True))
    assert real.shape == (10, 20)
    assert "3 of the study area's polygons lie far off the map" in said


def test_a_polygon_that_reaches_to_another_continent_still_covers_the_map():
    continent = Polygon([(10, 60), (10, 30), (105, 0), (105, 60)])
    assert ps.Change(START, [], protected=gpd.GeoSeries([continent], crs=4326)).protected.all()


def test_longitudes_past_180_meet_those_west_of_greenwich():
    cover = raster("cover.tif", COVER, DATE_LINE)
    halves = gpd.GeoSeries([box(179.95, -16.1, 180, -16), box(-180, -16.1, -179.95, -16)], crs=4326)
    assert ps.read_landscape(cover, mask=halves, crop=True).shape == (10, 10)
    projected = gpd.GeoSeries([box(179.95, -16.1, 180.05, -16)], crs=4326).to_crs(32760)
    assert ps.read_landscape(cover, mask=projected, crop=True).shape == (10, 10)
    west = raster("west.tif", np.ones((20, 5), "uint8"), DATE_LINE.replace(x=-180), nodata=0)
    assert np.flatnonzero(ps.Change(cover, [], protected=west).protected[0]).tolist() == [
        *range(10, 15)
    ]


def test_a_terrain_from_0_to_360_lies_under_a_map_west_of_greenwich():
    heights = np.tile(np.arange(360, dtype="float32"), (180, 1))
    world = raster("world.tif", heights, ps.Georeference(x=0, y=90, resolution=1))
    for where in (ps.Georeference(x=-61, y=5, resolution=0.1), UTM.replace(crs=32620)):
        targets = ps.Targets((10, 10), [ps.ClassTargets("a", NP=1)], georeference=where)
        terrain = ps.generate(targets, world, resample_terrain=True, rng=1).terrain
        assert 296 < terrain.min() <= terrain.max() < 300


def test_land_without_a_cost_is_not_gained_when_the_costs_are_coarser():
    cover = np.tile(np.repeat(np.array([1] * 4 + [2] + [1] * 4, "uint8"), 4), (16, 1))
    costs = np.full((4, 9), 5, "float32")
    costs[:3, 4], costs[3, 4] = -9999, 50  # only the southern quarter of the gap has a cost
    raster("cost.tif", costs, UTM.replace(resolution=120), nodata=-9999)
    start = ps.read_landscape(cover, {"forest": 1}, georeference=UTM)
    more = ps.ClassTargets("forest", CA=516)
    best, said = told(
        lambda: ps.change(start, more, maximise="MESH", cost="cost.tif", resample_terrain=True)
    )
    assert np.nonzero(best.array != start.array)[0].min() >= 12
    assert (best.improvement["cost"], "not known for 48 cells" in said) == (200, True)


def test_gaps_in_a_coarser_suitability_are_remarked():
    raster("good.tif", np.where(np.eye(5), np.nan, 1), UTM.replace(resolution=120))
    options = {"suitability": "good.tif", "resample_terrain": True}
    _, said = told(lambda: ps.change(START, ps.ClassTargets("forest", CA=150), **options))
    assert "has no data under 72 cells" in said
