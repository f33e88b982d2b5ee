"""A change keeps to what it may touch, and meets every target. scipy is the judge."""

import itertools

import numpy as np
import oracles
import pytest
from changes import as_map, nested_pair, targets_from
from helpers import thorough
from hypothesis import given
from hypothesis import strategies as st

import patchscape as ps
from patchscape import ClassTargets


def meets(targets, array, connectivity=4):
    areas, cells = oracles.patch_areas(array, 0, connectivity), int((array != -9999).sum())
    has_edge = targets.TE is None or targets.TE[0] <= oracles.edge(array, 0) <= targets.TE[1]
    return has_edge and oracles.class_meets(targets, areas, cells)


def assert_nested(before, after, protected):
    changed = before != after
    assert set(zip(before[changed], after[changed], strict=True)) in ({(0, -1)}, {(-1, 0)}, set())
    assert not (changed & protected).any()


@pytest.mark.parametrize("is_loss", [True, False])
def test_the_targets_of_random_nested_pairs_are_met(is_loss):
    met = 0
    for seed in range(40):
        start, end = nested_pair(seed, 0.3)[:: 1 if is_loss else -1]
        protected = np.zeros_like(start)
        protected[20:50, 30:80] = (start == end)[20:50, 30:80] & bool(seed % 2)
        first, targets = as_map(start), targets_from(end)
        try:
            result = ps.change(first, targets, protected=protected, rng=seed)
        except ps.NotReachedError as error:
            result = error.landscape
            assert not meets(targets, result.array)
        else:
            met += 1
            assert meets(targets, result.array)
        assert_nested(first.array, result.array, protected)
        assert (result.array == 0).sum() == end.sum()
    assert met >= 38


def around(key, value):
    if key == "AREA":
        return value
    return (0.95 * float(value), min(1.05 * float(value), 1 if key in ("DIVI", "COHE") else np.inf))


@pytest.mark.parametrize("is_loss", [True, False])
@pytest.mark.parametrize("key", [*(k for k in oracles.KEYS if k not in ("CA", "PLAND")), "TE"])
def test_each_index_can_be_bounded(key, is_loss):
    start, end = nested_pair(3, 0.4)[:: 1 if is_loss else -1]
    cells = np.where(end, 0, -1)
    areas = oracles.patch_areas(cells, 0, 4)
    if key in ("TE", "AREA"):
        bounds = oracles.edge(cells, 0) if key == "TE" else (areas[0], areas[-1])
    else:
        bounds = around(key, oracles.index(key, areas, end.size))
    targets = ClassTargets("forest", CA=sum(areas), **{key: bounds})
    result = ps.change(as_map(start), targets, rng=1)
    assert meets(targets, result.array)
    assert_nested(as_map(start).array, result.array, False)


@given(
    st.integers(0, 10**6),
    st.tuples(st.integers(1, 14), st.integers(2, 14)),
    st.sampled_from([4, 8]),
    st.booleans(),
    st.sets(st.sampled_from([*oracles.KEYS[:2], *oracles.KEYS[4:], "TE"]), max_size=3),
)
def test_what_has_a_witness_is_never_refused_and_never_wrong(
    seed, shape, connectivity, is_loss, keys
):
    chance = np.random.default_rng(seed)
    before = chance.choice([0, -1, 1, -9999], shape, p=[0.45, 0.4, 0.1, 0.05])
    before.flat[:2] = 0, -1
    protected, after = chance.random(shape) < 0.1, before.copy()
    changing = (before == (0 if is_loss else -1)) & ~protected & (chance.random(shape) < 0.4)
    after[changing] = -1 if is_loss else 0
    if not (areas := oracles.patch_areas(after, 0, connectivity)):
        return
    values = {"AREA": (areas[0], areas[-1]), "TE": oracles.edge(after, 0)}
    inside = int((before != -9999).sum())
    wanted = {k: values[k] if k in values else float(oracles.index(k, areas, inside)) for k in keys}
    targets = ClassTargets("forest", CA=sum(areas), **wanted)
    before[before == 1], names = 7, {"forest": 0, **({"lake": 7} if (before == 1).any() else {})}
    start = ps.read_landscape(np.ma.masked_equal(before, -9999), names, connectivity=connectivity)
    try:
        result = ps.change(start, targets, protected=protected, rng=seed, kernel="python")
        is_met = True
    except ps.NotReachedError as error:
        result, is_met = error.landscape, False
    assert meets(targets, result.array, connectivity) == is_met
    assert_nested(start.array, result.array, protected)
    assert (result.array == 0).sum() == sum(areas)


@pytest.mark.parametrize("seed", [0, thorough(1), thorough(2)])
def test_a_refusal_is_true_of_every_change_of_a_tiny_map(seed):
    habitat = np.random.default_rng(seed).random((3, 4)) < 0.55
    start, refused = as_map(habitat), 0
    for amount, key in itertools.product((-2, -1, 1, 2), ("NP", "NPRO", "LPI", "SPI", "TE")):
        possible = set()
        for cells in itertools.combinations(np.flatnonzero(habitat == (amount < 0)), abs(amount)):
            after = start.array.copy()
            after.flat[list(cells)] = -1 if amount < 0 else 0
            areas = oracles.patch_areas(after, 0, 4)
            possible.add(oracles.edge(after, 0) if key == "TE" else oracles.index(key, areas, 12))
        for value in {*possible, min(possible, default=1) - 1, max(possible, default=0) + 3} - {0}:
            targets = ClassTargets("forest", CA=int(habitat.sum()) + amount, **{key: value})
            try:
                ps.change(start, targets, rng=1, kernel="python")
            except ps.InfeasibleError:
                refused += 1
                assert value not in possible
            except ps.NotReachedError:
                pass
    assert refused > 5


ROW = ps.read_landscape([[1, 1, 1, 1, 0, 0, 1, 1, 2, 0]], {"forest": 1, "lake": 2})


@pytest.mark.parametrize(
    ("wanted", "options", "message"),
    [
        ({"CA": 5, "MESH": (2.2, None)}, {}, "none can raise MESH.*MESH will be at most 1.7"),
        ({"CA": 7, "MESH": (0, 2)}, {}, "none can lower MESH.*MESH will be at least 2.1"),
        ({"CA": 7, "SPLI": (5, None)}, {}, "SPLI will be at most 4.7619"),
        ({"CA": 5, "LPI": 5}, {}, "LPI will be at most 4"),
        ({"CA": 10}, {}, "the matrix can give only 3 more. So it is at most 9"),
        ({"PLAND": 20}, {"protected": "forest"}, "6 of its cells are protected.*at least 60"),
        ({"CA": 9, "NP": 1}, {}, "cannot join across land.*NP will be at least 2"),
        ({"CA": 6, "NP": 3}, {}, "no cell changes"),
        ({"CA": 4, "NP": 2, "AREA": 3}, {}, "AREA"),
        ({"CA": 4, "PLAND": 50}, {}, "not one area"),
        ({"CA": 11}, {}, "more than the map's 10 cells"),
    ],
)
def test_a_refusal_gives_the_bound_that_is_broken(wanted, options, message):
    with pytest.raises(ps.InfeasibleError, match=message) as caught:
        ps.change(ROW, ClassTargets("forest", **wanted), **options)
    assert caught.value.conflict


def test_not_reached_holds_the_closest_landscape():
    square = as_map(np.ones((9, 9), bool))
    steps = [ClassTargets("forest", CA=80), ClassTargets("forest", CA=77, NP=6, TE=(0, 14))]
    with pytest.raises(ps.NotReachedError, match=r"Step 2: No change .* NP 6 \(reached") as caught:
        ps.trajectory(square, [*steps, ClassTargets("forest", CA=5)], rng=1)
    closest = caught.value.landscape
    assert ((closest.array == 0).sum(), closest.recipe.change.step) == (77, 2)
    assert [row.met for row in caught.value.reached if row.target.key == "CA"] == [True]


def test_time_decides_only_whether_there_is_a_landscape():
    start, end = nested_pair(1, 0.3)
    with pytest.raises(ps.NotReachedError, match="Time ran out"):
        ps.change(as_map(start), targets_from(end), time_limit=1e-9, rng=1)
    gain = ClassTargets("forest", CA=int(start.sum()) + 9)
    with pytest.raises(ps.TimeLimitError, match="Time ran out"):
        ps.change(as_map(start), gain, maximise="MESH", time_limit=1e-9)


@pytest.mark.parametrize(
    ("wanted", "cells"),
    [({"PLAND": (20, 40)}, 3), ({"PLAND": (None, 40)}, 4), ({"CA": (8, None)}, 8), ({"CA": 0}, 0)],
)
def test_the_area_is_the_middle_of_a_range_or_its_one_end(wanted, cells):
    assert (ps.change(ROW, ClassTargets("forest", **wanted)).array == 0).sum() == cells
