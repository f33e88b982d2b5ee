"""What each null model keeps, as scipy finds it."""

from collections import Counter

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from land import AUGUSTA_AREA, AUGUSTA_CLASSES
from oracles import edge, label, patch_areas
from scipy import ndimage, stats

import patchscape as ps

RUNGS = ["amount", "areas", "edge", "shapes"]
quiet = pytest.mark.filterwarnings("ignore::patchscape.PatchscapeWarning")


def patches(cells, value, connectivity):
    labels, _ = label(cells == value, connectivity)
    return [(box, labels[box] == i) for i, box in enumerate(ndimage.find_objects(labels), 1)]


def outlines(cells, value, connectivity):
    """Each in a form that is the same however it is turned or mirrored."""
    turned = (
        [np.rot90(side, k) for side in (mask, mask.T) for k in range(4)]
        for _, mask in patches(cells, value, connectivity)
    )
    return Counter(min((each.shape, each.tobytes()) for each in forms) for forms in turned)


def assert_kept(real, null, moving, keep, background=-1):
    before, after, connectivity = real.array, null.array, real.connectivity
    assert (null.names, null.connectivity) == (real.names, connectivity)
    assert null.georeference == real.georeference
    stays = ~np.isin(before, [*moving, background])
    assert np.array_equal(after[stays], before[stays])
    assert np.array_equal(np.sort(after, axis=None), np.sort(before, axis=None))
    for value in moving if keep != "amount" else ():
        assert patch_areas(after, value, connectivity) == patch_areas(before, value, connectivity)
        if keep == "edge":
            wanted = edge(before, value)
            assert abs(edge(after, value) - wanted) <= max(1, wanted / 1000)
        if keep == "shapes":
            assert outlines(after, value, connectivity) == outlines(before, value, connectivity)
        old, new = (
            {
                (str(box), mask.tobytes()): mask.sum()
                for box, mask in patches(c, value, connectivity)
            }
            for c in (before, after)
        )
        share = sum(old[key] for key in old.keys() & new) / max(sum(old.values()), 1)
        assert null.stayed[real.names[value]] == pytest.approx(share)


@st.composite
def real_maps(draw):
    """From speckled to smooth, from empty to full, with a third class and with nodata."""
    rng = np.random.default_rng(draw(st.integers(0, 2**32)))
    shape, smooth = rng.integers(1, 30, 2), draw(st.sampled_from([0, 1, 2.5]))
    layers = [ndimage.gaussian_filter(rng.normal(size=shape), smooth) for _ in range(4)]
    cells = np.zeros(shape, int)
    for code, (layer, most) in enumerate(zip(layers, (0.7, 0.3, 0.2, 0.3), strict=True), 1):
        cells[layer < np.quantile(layer, rng.uniform(0, most))] = code
    cells[0, 0] = 1
    names, connectivity = {"a": 1, "b": 2, "c": 3}, draw(st.sampled_from([4, 8]))
    return ps.read_landscape(np.ma.masked_equal(cells, 4), names, connectivity=connectivity)


@quiet
@pytest.mark.parametrize("keep", RUNGS)
@settings(max_examples=settings.default.max_examples // 3)
@given(real_maps(), st.sampled_from([[0], [1], [0, 1], [0, 2]]), st.integers(0, 99))
def test_a_null_model_keeps_what_it_says(keep, real, moving, seed):
    try:
        names = [real.names[value] for value in moving]
        null = ps.null_landscape(real, names, keep, rng=seed, background="matrix")
    except ps.NotReachedError as error:
        null, keep = error.landscape, {"edge": "areas"}[keep]  # no other rung may fail
    assert_kept(real, null, moving, keep)


@quiet
@pytest.mark.parametrize("keep", RUNGS)
@pytest.mark.parametrize("place", ["augusta", "new_caledonia"])
def test_a_null_model_keeps_what_it_says_of_a_real_forest(data, place, keep):
    if place == "augusta":
        path = data / "fragstats" / "augusta_nlcd.tif"
        real = ps.read_landscape(path, AUGUSTA_CLASSES, mask=AUGUSTA_AREA, crop=True)
    else:
        real = ps.read_landscape(
            data / "new_caledonia" / "forest.tif", {"forest": 1}, connectivity=8
        )
    null = ps.null_landscape(real, "forest", keep, rng=1, kernel="numba")
    assert_kept(real, null, [0], keep)
    assert (null.array != real.array).sum() > 0.05 * (real.array == 0).sum()
    if keep == "areas":  # it is solid: few of its cells lie in no block of 2 x 2
        forest = null.array == 0
        assert ndimage.binary_opening(forest, np.ones((2, 2))).sum() > 0.98 * forest.sum()


@quiet
def test_every_place_and_turn_of_a_patch_is_as_likely():
    """Among many cells that are too hemmed in, so that each way of searching has its turn."""
    cells = np.indices((70, 140)).sum(axis=0) % 2 * 2
    cells[:4, :5], cells[1, 1:3], cells[0, 1] = 2, 1, 1
    cells[0, 0] = cells[0, 2] = cells[1, 0] = 0
    real = ps.read_landscape(cells, {"a": 1, "rock": 2})
    model = ps.NullModel(real, "a", "shapes")
    nulls = (ps.Recipe(null_model=model, seed=seed).run().array for seed in range(240))
    counts = Counter(null.tobytes() for null in nulls)
    assert len(counts) == 8  # an L in a room of 2 x 3
    assert stats.chisquare(list(counts.values())).pvalue > 0.01


def test_a_patch_that_fits_nowhere_else_stays_and_is_reported():
    cells = np.zeros((12, 12), int)
    cells[1, :], cells[:, 3], cells[8, 8] = 1, 1, 1
    real = ps.read_landscape(cells, {"forest": 1})
    with pytest.warns(ps.PatchscapeWarning, match="96% of forest is in patches that fit nowhere"):
        null = ps.null_landscape(real, "forest", "shapes", rng=1)
    assert (null.array[1] == 0).all()
    assert null.stayed == {"forest": 23 / 24}
    assert "95.8% of forest" in null.notes[-1]
    assert "95.8% of forest" in null._repr_html_()


@quiet
@pytest.mark.parametrize("keep", ["areas", "edge"])
def test_with_no_room_at_all_the_real_map_comes_back(keep):
    real = ps.read_landscape([[1, 1, 2, 1], [2, 1, 2, 2], [1, 2, 1, 1]], {"a": 1, "b": 2})
    assert np.array_equal(ps.null_landscape(real, "a", keep, rng=1).array, real.array)


def test_oblong_cells_are_not_turned_by_a_quarter():
    cells = np.zeros((12, 12), int)
    cells[3, 2:7] = 1
    heights = {}
    for size in ((10, 10), (10, 30)):
        real = ps.read_landscape(
            cells, {"a": 1}, georeference=ps.Georeference(resolution=size, crs=3163)
        )
        nulls = (ps.null_landscape(real, "a", "shapes", rng=seed).array for seed in range(12))
        heights[size] = {int((null == 0).any(axis=1).sum()) for null in nulls}
    assert heights == {(10, 10): {1, 5}, (10, 30): {1}}


@pytest.mark.parametrize("keep", ["areas", "edge"])
def test_grown_patches_follow_a_terrain(keep):
    real = ps.generate(ps.Structure((60, 60), [ps.ClassStructure("a", [900])]), solid=True, rng=1)
    slope = np.indices((60, 60))[1]
    means = [
        slope[ps.null_landscape(real, "a", keep, rng=1, **options).array == 0].mean()
        for invert in (False, True)
        for options in [{"terrain": slope, "terrain_dependency": 1, "invert_terrain": invert}]
    ]
    assert means[0] < 20 < 40 < means[1]


def test_a_pervasive_class_becomes_the_background_of_a_whole_mosaic(data):
    classes = {"town": "21..24", "forest": [41, 42, 43, 90], "farm": [52, 71, 81, 82]}
    real = ps.read_landscape(data / "fragstats" / "augusta_nlcd.tif", classes)
    with pytest.warns(ps.PatchscapeWarning, match="forest, the most extensive, is taken as"):
        null = ps.null_landscape(real, list(classes), rng=1)
    assert_kept(real, null, [0, 2], "areas", background=1)
    assert null.notes[1:3] == (
        "The background, forest, keeps its area but not its patches.",
        "Left in place: the matrix.",
    )
    named = ps.null_landscape(real, ["town", "farm"], background="forest", rng=1)
    assert np.array_equal(named.array, null.array)
    to_farm = [ndimage.distance_transform_edt(each.array != 2).mean() for each in (real, null)]
    assert to_farm[1] < 1.5 * to_farm[0]


def test_generate_warns_of_a_whole_mosaic():
    def mosaic(farmland):
        classes = [ps.ClassStructure("farm", [farmland]), ps.ClassStructure("wood", [20] * 12)]
        return ps.generate(ps.Structure((40, 40), classes), min_distance=1, rng=1)

    mosaic(1100)
    with pytest.warns(ps.PatchscapeWarning, match="one patch of farm covers 76%.*null_landscape"):
        mosaic(1220)


REAL = ps.read_landscape(np.pad([[1, 1, 0, 2]], 4), {"forest": 1, "water": 2})


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"classes": "forrest"}, "did you mean forest"),
        ({"classes": 7}, "has no class 7"),
        ({"classes": []}, "needs a class that moves"),
        ({"classes": "matrix"}, "matrix cannot be one"),
        ({"background": "forest"}, "beside its background"),
        ({"background": ["water", "matrix"]}, "one class"),
        ({"keep": "shape"}, "did you mean shapes"),
    ],
)
def test_bad_input_names_its_cause(arguments, message):
    with pytest.raises(ps.InputError, match=message):
        ps.null_landscape(REAL, **{"classes": "forest", **arguments})


def test_what_has_no_effect_or_no_room_is_warned_of():
    with pytest.warns(ps.PatchscapeWarning, match='terrain has no effect.*keep="shapes"'):
        ps.null_landscape(REAL, "forest", "shapes", terrain=np.ones(REAL.shape), rng=1)
    with pytest.warns(ps.PatchscapeWarning, match="min_distance has no effect"):
        ps.Recipe(null_model=ps.NullModel(REAL, "forest"), min_distance=5)
    with pytest.warns(ps.PatchscapeWarning, match="little room for 1 to move"):
        ps.NullModel([[0, 1, 0]], 1)
    assert ps.NullModel([[0, 1, 0]], 1, background=0).background == "0"
