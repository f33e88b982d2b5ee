import csv
import random

import numpy as np
import pytest
from cases import OWN_DATA, USE_CASE_1
from helpers import thorough
from hypothesis import given, reject
from oracles import are_apart, assert_exact, label
from scipy import ndimage, stats
from strategies import jobs

import patchscape as ps

KERNELS = ("python", "numba")


def single(shape, areas, **more):
    return ps.Structure(shape, [ps.ClassStructure("a", areas)], **more)


@given(jobs())
def test_scipy_finds_the_structure_at_the_required_distance(job):
    structure, options = job
    try:
        landscape = ps.generate(structure, kernel="python", **options)
    except ps.PlacementError:
        reject()
    assert_exact(landscape.array, structure, options["connectivity"], options["min_distance"])


@given(jobs())
def test_both_kernels_give_the_same_cells_or_the_same_failure(job):
    def outcome(kernel):
        try:
            landscape = ps.generate(job[0], kernel=kernel, **job[1])
        except ps.PlacementError as error:
            return str(error)
        assert landscape.kernel == kernel
        return landscape.array.tolist(), landscape.attempts

    assert outcome("python") == outcome("numba")


@pytest.mark.parametrize(("td", "connectivity"), [(0, 8), (0.5, 4), (0.9, 8), (1, 4)])
def test_the_kernels_agree_on_frontiers_of_many_thousand_cells(td, connectivity):
    shape, area = ((1100, 1100), 1_000_000) if td == 0 else ((500, 500), 120_000)
    structure, terrain = single(shape, [area, 40]), np.random.default_rng(1).random(shape)
    python, numba = (
        ps.generate(
            structure, terrain, terrain_dependency=td, connectivity=connectivity, rng=3, kernel=k
        ).array
        for k in KERNELS
    )
    assert np.array_equal(python, numba)
    assert_exact(python, structure, connectivity)


@pytest.mark.parametrize("kernel", KERNELS)
def test_a_long_frontier_may_run_out(kernel):
    """Combs have long frontiers. The large patch fits only in the larger of two."""
    mask = np.ones((9, 40_001), bool)
    mask[:, 19_900] = mask[4] = False
    mask[5:, 20_500:] = False
    terrain = np.ones(mask.shape)
    terrain[[1, 6]] = 0
    structure = ps.Structure(classes=[ps.ClassStructure("a", [80_000])], mask=mask)
    for seed in range(3):
        cells = ps.generate(structure, terrain, terrain_dependency=1, rng=seed, kernel=kernel).array
        assert_exact(cells, structure)


@pytest.mark.parametrize("kernel", KERNELS)
@pytest.mark.parametrize(
    ("td", "choices"), [(0, 8), thorough(0.25, 6), (0.5, 4), thorough(0.7, 2), thorough(1, 1)]
)
def test_the_second_cell_is_drawn_evenly_from_the_lowest_neighbours(kernel, td, choices):
    terrain = np.array([[5, 2, 7], [3, 9, 0], [1, 6, 4]]) + 0.0
    counts, recipe = np.zeros(8), ps.Recipe(structure=single((3, 3), [2]), connectivity=8)
    recipe = recipe.replace(terrain=terrain, terrain_dependency=td)
    alone = recipe.replace(structure=single((3, 3), [1]))
    for seed in range(1200):
        if alone.replace(seed=seed).run(kernel=kernel).array[1, 1] == 0:  # starts in the centre
            counts[int(terrain[recipe.replace(seed=seed).run(kernel=kernel).array == 0].min())] += 1
    assert counts[choices:].sum() == 0
    assert stats.binomtest(int(counts.sum()), 1200, 1 / 9).pvalue > 0.001
    assert choices == 1 or stats.chisquare(counts[:choices]).pvalue > 0.001


def test_growth_matches_the_statistics_of_flsgen():
    import rasterio

    structure = ps.read_structure(OWN_DATA / "growth" / "structure.json")
    with rasterio.open(OWN_DATA / "growth" / "terrain.tif") as dataset:
        terrain = dataset.read(1)
    ranks = (stats.rankdata(terrain).reshape(terrain.shape) - 1) / (terrain.size - 1)
    rows = list(csv.DictReader((OWN_DATA / "growth" / "flsgen_statistics.csv").read_text().split()))
    assert len(rows) == 12
    for row in rows:
        options = {key: float(row[key]) for key in list(row)[:3]}
        edges, heights = [], []
        for seed in range(200):
            cells = ps.generate(structure, terrain, rng=seed, kernel="numba", **options).array
            edges.append(sum(np.count_nonzero(np.diff(cells, axis=a)) for a in (0, 1)) / cells.size)
            heights.append(ranks[cells >= 0].mean())
        assert np.mean(edges) == pytest.approx(float(row["edges_mean"]), rel=0.03), row
        assert np.mean(heights) == pytest.approx(float(row["terrain_mean"]), abs=0.02), row


@pytest.mark.parametrize("connectivity", [4, 8])
def test_patches_come_as_close_as_the_minimum_distance_and_no_closer(connectivity):
    structure = single((80, 80), [60] * 30)
    cells = ps.generate(structure, min_distance=3, connectivity=connectivity, rng=1).array
    assert are_apart(cells, 0, connectivity, 3)
    assert not are_apart(cells, 0, connectivity, 4)


def test_a_maximum_distance_makes_the_gaps_vary():
    def gaps(**options):
        structure = single((300, 300), [400] * 70)
        labels, count = label(ps.generate(structure, rng=1, **options).array == 0, 4)
        away = (ndimage.distance_transform_cdt(labels != i + 1, "taxicab") for i in range(count))
        return np.array([steps[(labels > 0) & (steps > 0)].min() - 1 for steps in away])

    varied = gaps(min_distance=1, max_distance=8)
    assert np.median(gaps(min_distance=1)) == 1 < np.median(varied) < 8
    assert len(set(varied[varied <= 8])) >= 6


def test_inverting_the_terrain_is_the_same_as_negating_it():
    structure, terrain = single((60, 50), [300, 200]), ps.models.diamond_square((60, 50), rng=2)
    inverted = ps.generate(structure, terrain, invert_terrain=True, rng=1).array
    assert np.array_equal(inverted, ps.generate(structure, -terrain, rng=1).array)
    assert not np.array_equal(inverted, ps.generate(structure, terrain, rng=1).array)


def test_only_the_order_of_the_terrain_matters():
    steps = np.random.default_rng(1).integers(-20, 20, (40, 40))
    forms = [
        steps.astype(np.int8), steps.astype(np.float16), (steps + 20).astype(np.uint64) + 2**60,
        1 + steps * 1e-12, steps * 1e300, np.asfortranarray(steps), steps.astype(">i4"),
        steps.tolist(), np.where(steps == 0, np.where(np.eye(40), -0.0, 0.0), steps),
    ]  # fmt: skip
    structure = single((40, 40), [500, 100])
    expected = ps.generate(structure, steps, terrain_dependency=0.9, rng=1).array
    for terrain in forms:
        assert (
            ps.generate(structure, terrain, terrain_dependency=0.9, rng=1).array == expected
        ).all()


def test_a_flat_terrain_favours_no_direction():
    flat, drift = np.zeros((121, 121)), []
    for seed in range(150):
        options = {"terrain": flat, "terrain_dependency": 1, "rng": seed}
        grown = (ps.generate(single(flat.shape, [n]), **options) for n in (1, 100))
        start, patch = (np.argwhere(landscape.array == 0) for landscape in grown)
        if (abs(start - 60) < 45).all():
            drift.append([*(patch - start).mean(axis=0), np.subtract(*patch.std(axis=0))])
    assert (stats.ttest_1samp(drift, 0).pvalue > 0.001).all()


@pytest.mark.parametrize("invert", [False, True])
def test_terrain_nodata_is_reached_last_with_a_warning(invert):
    terrain = np.random.default_rng(1).random((10, 20))
    terrain[:, 10:] = np.nan
    with pytest.warns(ps.PatchscapeWarning, match="no data for 100 cells"):
        landscape = ps.generate(
            single((10, 20), [190]), terrain, terrain_dependency=1, invert_terrain=invert, rng=1
        )
    assert (landscape.array[:, :10] == 0).all()
    assert landscape.terrain.mask.sum() == 100


def test_a_small_step_of_terrain_dependency_keeps_most_cells_in_their_class():
    recipe = ps.read_recipe(USE_CASE_1)
    for td in (0, 0.25, 0.5, 0.75, 0.99):
        a, b = (recipe.replace(terrain_dependency=td + step).run().array for step in (0, 0.01))
        assert 0.6 <= (a == b)[a >= 0].mean() < 1


def test_a_drawn_seed_is_recorded_and_global_random_state_is_left_alone():
    before = random.getstate(), np.random.get_state()[1].tolist()  # noqa: NPY002
    targets = ps.Targets((40, 40), [ps.ClassTargets("a", NP=4, PLAND=20)])
    first, second = ps.generate(targets), ps.generate(targets)
    assert not np.array_equal(first.array, second.array)
    assert np.array_equal(first.array, ps.generate(targets, rng=first.seed).array)
    assert before == (random.getstate(), np.random.get_state()[1].tolist())  # noqa: NPY002
