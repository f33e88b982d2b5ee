"""Each way does what its name says, and the optimiser beats the greedy rule and chance."""

import numpy as np
import oracles
import pytest
from changes import TOWNS_AND_WATER, as_map, mesh_of, restored_augusta, tiny_cases
from helpers import UTM, raster, told
from hypothesis import given, settings
from hypothesis import strategies as st
from land import CODES, NAMES, in_degrees, inside_by_gdal, polygon
from scipy import ndimage

import patchscape as ps
from patchscape import ClassTargets
from patchscape.changes.step import GAINS, LOSSES

AREAS = [40, 60, 90, 300, 500, 700, 900, 1200]
START = ps.generate(
    ps.Structure((100, 120), [ps.ClassStructure("forest", AREAS)]),
    solid=True,
    min_distance=5,
    rng=3,
)
OLD, TOTAL = START.array == 0, sum(AREAS)


def changed(amount, **options):
    return ps.change(START, ClassTargets("forest", CA=TOTAL + amount), **{"rng": 1, **options})


def count(cells, connectivity=4):
    return oracles.label(cells, connectivity)[1]


def test_shrinkage_and_expansion_work_from_the_edge():
    assert count(~(changed(-600).array == 0), 8) <= count(~OLD, 8)
    assert count(changed(600).array == 0, 8) <= len(AREAS)
    assert ndimage.distance_transform_edt(OLD)[OLD & (changed(-600).array != 0)].mean() < 2


def test_attrition_takes_the_smallest_patches_whole():
    assert oracles.patch_areas(changed(-190, way="attrition").array, 0, 4) == tuple(AREAS[3:])


def test_perforation_makes_holes_of_about_the_size():
    after = changed(-200, way="perforation", size=20).array == 0
    assert count(after) == len(AREAS)
    assert count(OLD & ~after, 8) == 10
    assert not (ndimage.binary_dilation(~OLD) & OLD & ~after).any()


@pytest.mark.parametrize("width", [1, 3])
def test_a_road_is_straight_and_parts_a_patch_at_its_corners_too(width):
    whole = as_map(np.ones((60, 60), bool), 8)
    for seed in range(5):
        targets = ClassTargets("forest", CA=3600 - 8 * width)
        rows, cols = np.nonzero(
            ps.change(whole, targets, way="dissection", size=width, rng=seed).array
        )
        assert np.linalg.eigvalsh(np.cov(rows, cols))[0] < 0.5 * width**2
    targets = ClassTargets("forest", CA=3600 - 150 * width)
    assert count(ps.change(whole, targets, way="dissection", size=width, rng=1).array == 0, 8) > 1


def test_new_patches_touch_no_old_one():
    after = changed(400, way="new_patches", size=40).array == 0
    assert count(after) == len(AREAS) + 10
    assert count(after & ~OLD) == 10


def test_corridors_join_patches():
    assert (
        count(changed(150, way="corridors", size=1).array == 0)
        <= 2
        < count(changed(150).array == 0)
    )


def test_a_way_with_no_room_says_so():
    start = ps.read_landscape([[1, 0, 0, 0, 0, 0, 0, 1]], {"forest": 1})
    for way, cells, words in (("corridors", 4, "No corridor"), ("new_patches", 7, "no room")):
        targets = ClassTargets("forest", CA=cells)
        result, said = told(lambda: ps.change(start, targets, way=way))  # noqa: B023
        assert words in said
        assert (result.array == 0).sum() == cells


HOWS = [
    *((-1, {"way": way}) for way in LOSSES),
    *((1, {"way": way}) for way in GAINS),
    (1, {"maximise": "MESH"}),
    (-1, {"minimise": "MESH"}),
    (1, {"maximise": "PC", "dispersal_distance": 3}),
    (-1, {"minimise": "PC", "dispersal_distance": 3}),
]


@pytest.mark.filterwarnings("ignore::patchscape.PatchscapeWarning")
@pytest.mark.parametrize(("sign", "how"), HOWS, ids=str)
@settings(max_examples=settings.default.max_examples // 3)
@given(seed=st.integers(0, 10**6))
def test_the_amount_is_exact_on_any_map(sign, how, seed):
    chance = np.random.default_rng(seed)
    shape = chance.integers(1, 13, 2)
    cells = np.where(chance.random(shape) < chance.random(), 0, -1)
    outside, protected = chance.random(shape) < 0.1, chance.random(shape) < 0.1
    outside.flat[0] = False
    start = ps.read_landscape(
        np.ma.masked_array(cells, outside), {"forest": 0}, connectivity=4 + seed % 2 * 4
    )
    free = (start.array == (0 if sign < 0 else -1)) & ~protected
    amount = chance.integers(free.sum() + 1)
    targets = ClassTargets("forest", CA=int((start.array == 0).sum() + sign * amount))
    after = ps.change(start, targets, protected=protected, rng=seed, **how).array
    assert (after != start.array).sum() == (after[free] == (-1 if sign < 0 else 0)).sum() == amount


@pytest.mark.parametrize("way", ["shrinkage", "random", "perforation", "expansion", "new_patches"])
def test_habitat_prefers_low_terrain_and_high_suitability(way):
    east, amount = np.tile(np.arange(120.0), (100, 1)), -500 if way in LOSSES else 500

    def place(**guide):
        return east[changed(amount, way=way, **guide).array != START.array].mean() * np.sign(amount)

    assert place(terrain=east) + 5 < place() < place(suitability=east) - 5
    assert place(terrain=east, invert_terrain=True) == place(suitability=east)
    assert place(terrain=east, terrain_dependency=1) <= place(terrain=east, terrain_dependency=0.2)


def test_classes_polygons_and_rasters_protect(tmp_path):
    real = ps.read_landscape(path := raster(tmp_path / "cover.tif", CODES), NAMES)
    zone = inside_by_gdal(polygon())
    coarse = raster(tmp_path / "zone.tif", np.eye(2, dtype="uint8"), UTM.replace(resolution=900))
    expected = np.zeros_like(zone)
    expected[:30, :30] = expected[30:, 30:60] = True
    for protected, cells in [
        (in_degrees(polygon()), zone),
        (zone, zone),
        (zone.tolist(), zone),
        (str(coarse), expected),
        (["town", in_degrees(polygon())], zone | (CODES == 22)),
        (ps.read_landscape(path, {"lake": 11}), CODES == 11),
    ]:
        plan = ps.Change(real, ClassTargets("forest", PLAND=1), protected=protected)
        assert np.array_equal(plan.protected, cells)
    with pytest.raises(ps.InputError, match="did you mean town"):
        ps.change(real, ClassTargets("forest", PLAND=1), protected="twon")
    with pytest.raises(ps.InputError, match=r"protected.*one size"):
        ps.change(real, ClassTargets("forest", PLAND=1), protected=np.ones((3, 3), bool))


def test_a_number_never_stands_for_the_wrong_class():
    cells, targets = np.array([[1, 1, 2, 3]]), ClassTargets("1", CA=1)
    assert ps.Change(ps.read_landscape(cells), targets, protected=2).protected.tolist() == [
        [0, 0, 1, 0]
    ]
    assert ps.NullModel(ps.read_landscape([[1, 2, 0]], {"1": 1, "2": 2}), 1).classes == ("1",)
    named = ps.read_landscape(cells, {"forest": 1, "lake": 2})
    with pytest.raises(ps.InputError, match="value of lake, but the code of forest"):
        ps.Change(named, ClassTargets("forest", CA=1), protected=1)


def test_cells_go_to_and_come_from_the_named_classes(tmp_path):
    real = ps.read_landscape(raster(tmp_path / "cover.tif", CODES), NAMES)
    loss = ps.change(real, ClassTargets("forest", CA="90 ha"), becomes="town", rng=1)
    assert set(loss.array[loss.array != real.array]) == {2}
    assert loss.notes == ("forest lost 152 cells to town.",)
    gain = ps.change(real, ClassTargets("forest", PLAND=26), replaces=["water"], rng=1)
    assert set(real.array[gain.array != real.array]) == {1}
    assert (gain.georeference, gain.source_codes) == (real.georeference, real.source_codes)
    _, said = told(lambda: ps.change(real, ClassTargets("forest", PLAND=26), becomes="town"))
    assert "becomes has no effect" in said
    _, said = told(lambda: ps.change(CODES, ClassTargets("41", PLAND=20)))
    assert "The map has no matrix" in said


@pytest.mark.parametrize(
    ("targets", "options", "message"),
    [
        ({"NP": 3}, {}, "needs CA or PLAND"),
        ({"CA": 9, "ENN_MN": (2, 3)}, {}, "cannot have a target on ENN_MN"),
        ({"CA": 9, "IS_SQUARE": True}, {}, "cannot have a target on IS_SQUARE"),
        ({"CA": 9, "NP": 2}, {"way": "random"}, "only the amount"),
        ({"CA": 9}, {"way": "corridors"}, "which is a loss, but corridors"),
        ({"CA": 9}, {"way": "shrink"}, "did you mean shrinkage"),
        ({"CA": 9}, {"maximise": "MESH"}, "which is a loss. Give maximise"),
        ({"CA": 9}, {"minimise": "NP"}, "MESH or PC"),
        ({"CA": 9}, {"minimise": "PC"}, "needs a dispersal_distance"),
        ({"CA": 9}, {"dispersal_distance": 4}, "belongs to"),
        ({"CA": 9}, {"size": 4}, "size belongs"),
        ({"CA": 9}, {"becomes": "field"}, "No class is named field"),
        ({"CA": 9}, {"becomes": "forest"}, "itself"),
        ({"CA": "9 ha"}, {}, "no CRS in metres"),
        ({"CA": 9}, {"terrain": OLD, "cost": OLD}, "one raster"),
        ({"CA": 9}, {"terrain": np.eye(4)}, "terrain is 4 x 4"),
        ({"CA": 4000}, {"maximise": "MESH", "cost": -1.0 * OLD}, "below 0"),
    ],
)
def test_bad_arguments_are_named(targets, options, message):
    with pytest.raises(ps.InputError, match=message):
        ps.change(START, ClassTargets("forest", **targets), **options)


@pytest.mark.parametrize(
    "options",
    [{"cost": OLD}, {"terrain": OLD, "minimise": "MESH"}, {"terrain_dependency": 0.9}],
)
def test_no_argument_is_dropped_in_silence(options):
    assert "has no effect" in told(lambda: changed(-5, **options))[1]


@pytest.mark.parametrize(("more", "greedy"), [(100, 175.2), (500, 277.1)])
def test_the_best_gain_on_augusta_beats_joining_patches_to_the_largest(data, more, greedy):
    real = ps.read_landscape(data / "fragstats" / "augusta_nlcd.tif", connectivity=4)
    best, value = restored_augusta(real, more), real.names.index("41")
    taken = {int(real.names[each]) for each in real.array[best.array != real.array]}
    assert (best.array != real.array).sum() == more
    assert not taken & {41, *TOWNS_AND_WATER}
    assert best.improvement["before"] == pytest.approx(81.0, abs=0.05)
    assert best.improvement["after"] == pytest.approx(mesh_of(best.array == value))
    assert best.improvement["random"] < 82 < 1.1 * greedy < best.improvement["after"]


@pytest.mark.parametrize("is_gain", [True, False])
def test_the_gap_to_exhaustive_search_is_small(is_gain):
    shares = [(got - first) / (best - first) for first, got, best in tiny_cases(20, is_gain)]
    assert 0.93 < np.mean(shares) <= max(shares) < 1 + 1e-9


@pytest.mark.parametrize(("amount", "aim"), [(60, "maximise"), (-60, "minimise")])
def test_pc_is_reported_as_it_is_measured(amount, aim):
    result = changed(amount, **{aim: "PC"}, dispersal_distance=10, dispersal_probability=0.3)
    first, last = (
        ps.measure(
            each, "class", "PC", classes="forest", dispersal_distance=10, dispersal_probability=0.3
        )
        for each in (START, result)
    )
    found = result.improvement
    assert [found["before"], found["after"]] == pytest.approx([first["PC"][0], last["PC"][0]])
    assert abs(found["after"] - found["before"]) > 3 * abs(found["random"] - found["before"])
    assert "heuristic" in result.notes[-1]


def test_a_gain_goes_round_dear_land_and_never_onto_land_without_a_cost():
    cells = np.zeros((9, 9), int)
    cells[:, :3] = cells[:, 6:] = 1
    cost = np.full((9, 9), 50.0)
    cost[7], cost[2] = 1, np.nan
    targets = ClassTargets("forest", CA=57)
    result, said = told(lambda: ps.change(as_map(cells), targets, maximise="MESH", cost=cost))
    assert (result.array[7] == 0).all()
    assert (result.improvement["cost"], result.improvement["after"]) == (3, 57**2 / 81)
    assert "not known for 9 cells" in said
