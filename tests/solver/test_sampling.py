"""Uniform sampling: even, exact and complete."""

from collections import Counter
from functools import partial

import numpy as np
import pytest
from helpers import thorough, told
from hypothesis import given, settings
from hypothesis import strategies as st
from oracles import areas_of, assert_exact, enumerate_structures, index, meets
from scipy import stats
from strategies import small_targets

import patchscape as ps
from patchscape.explorer import Controller
from patchscape.solver.remarks import COVER_REDRAWN, NOT_SAMPLED


def forest(side=200, **targets):
    return ps.Targets((side, side), [ps.ClassTargets("forest", **targets)])


def drawn(targets, seeds, **options):
    found = [ps.solve(targets, rng=seed, sampling="uniform", **options) for seed in range(seeds)]
    assert all(meets(targets, structure) for structure in found)
    return found


def values(structures, key, position=0):
    return [float(index(key, s[position].areas, s.cells)) for s in structures]


def distance(sample, low, high):
    return stats.kstest(sample, "uniform", (low, high - low)).statistic


@pytest.mark.parametrize(
    ("key", "bounds", "others"),
    [
        ("PLAND", (10, 50), {}),
        thorough("NP", (1, 1000), {}),
        thorough("MESH", (1000, 3000), {}),
        thorough("PLAND", (10, 50), {"NP": 20}),
        ("NP", (1, 1000), {"CA": 1500}),
        thorough("MESH", (1000, 3000), {"NP": 30, "PLAND": 30}),
        ("SPLI", (12, 300), {"NP": 30, "PLAND": 30}),  # even in SPLI, and so not in NPRO
    ],
)
def test_a_range_is_covered_evenly(key, bounds, others):
    found = drawn(forest(**{key: bounds}, **others), 200)
    assert distance(values(found, key), *bounds) < 0.12


def test_natural_sampling_fails_that_test():
    found = [ps.solve(forest(PLAND=(10, 50)), rng=seed) for seed in range(200)]
    assert distance(values(found, "PLAND"), 10, 50) > 0.4


def test_the_draws_of_two_ranges_and_of_two_classes_are_independent():
    classes = [ps.ClassTargets(name, PLAND=(10, 30), NP=(1, 20)) for name in "ab"]
    found = drawn(ps.Targets((50, 50), classes), 150)
    columns = [values(found, key, position) for key in ("PLAND", "NP") for position in (0, 1)]
    assert np.abs(np.corrcoef(columns) - np.eye(4)).max() < 0.25  # three standard errors


def test_a_range_is_cut_to_what_is_feasible():
    # Ten equal patches have the least MESH, and one beside nine single cells the most.
    found = values(drawn(forest(100, NP=10, CA=2000, MESH=(0, None)), 80), "MESH")
    assert stats.kstest(found, "uniform", (40, 1991**2 / 100**2 - 40)).pvalue > 0.01


def test_each_feasible_value_is_as_likely_as_another_however_they_are_spaced():
    targets = forest(4, NP=3, CA=9, NPRO=(0, 81))
    feasible = {sum(a * a for a in areas) for (areas,) in enumerate_structures(targets)}
    seen = Counter(values(drawn(targets, 100), "NPRO"))
    assert set(seen) == feasible
    assert stats.chisquare(list(seen.values())).pvalue > 0.01


def test_the_cover_is_drawn_before_the_count():
    found = drawn(forest(20, CA=(1, 10), NP=(1, 10)), 150)
    assert stats.chisquare(list(Counter(values(found, "CA")).values())).pvalue > 0.01
    assert np.mean(values(found, "NP")) == pytest.approx(3.25, abs=0.5)  # even from 1 to CA


def test_a_constraint_narrows_what_is_drawn():
    classes = [ps.ClassTargets("a", NP=(1, 20), CA=50), ps.ClassTargets("b", NP=(1, 3), CA=9)]
    twice = (lambda a, b: a == 2 * b, ["a", "b"])
    seen = Counter(values(drawn(ps.Targets((20, 20), classes), 24, constraints=[twice]), "NP"))
    assert set(seen) == {2, 4, 6}
    assert stats.chisquare(list(seen.values())).pvalue > 0.01


def test_a_free_cover_is_even_up_to_the_documented_limit_and_is_placed():
    found = drawn(forest(60, NP=10), 80)
    limit = (np.sqrt(0.9 * 3600) - 2.5 * np.sqrt(10 - 1)) ** 2
    covers = values(found, "CA")
    assert stats.kstest(covers, "uniform", (10, limit - 10)).pvalue > 0.01
    fullest = found[np.argmax(covers)]
    assert_exact(ps.generate(fullest, rng=1, kernel="python").array, fullest)


def test_free_covers_favour_no_class():
    found = drawn(ps.Targets((50, 50), [ps.ClassTargets(name, NP=1) for name in "abc"]), 100)
    covers = np.array([values(found, "PLAND", position) for position in range(3)])
    assert stats.kstest(covers.sum(0), "uniform", (0, 90)).pvalue > 0.01
    for shares in covers / covers.sum(0):  # as an even split into three has them
        assert stats.kstest(shares, "beta", (1, 2)).pvalue > 0.01


def test_an_open_count_stops_where_the_gaps_fill_the_map():
    counts = values(drawn(forest(40, NP=(1, None), PLAND=20), 30), "NP")
    limit = 1 + ((np.sqrt(0.9 * 1600) - np.sqrt(320)) / 2.5) ** 2
    assert 0.8 * limit < max(counts) <= limit


def test_a_free_count_stays_as_modest_as_natural_sampling_has_it():
    assert max(values(drawn(forest(2000, PLAND=(10, 50)), 3), "NP")) < 100


@settings(max_examples=40)
@given(small_targets(), st.integers(0, 99))
def test_it_finds_an_enumerated_structure_whenever_there_is_one(targets, seed):
    if expected := enumerate_structures(targets):
        assert areas_of(ps.solve(targets, rng=seed, sampling="uniform")) in expected
    else:
        with pytest.raises(ps.InfeasibleError):
            ps.solve(targets, rng=seed, sampling="uniform")


def test_solutions_still_lists_every_structure_and_starts_as_solve_does():
    targets = forest(3, NP=(1, 3), CA=(4, 8))
    found = [areas_of(s) for s in ps.solutions(targets, rng=2, sampling="uniform")]
    assert sorted(found) == sorted(enumerate_structures(targets))
    assert found[0] == areas_of(ps.solve(targets, rng=2, sampling="uniform"))


CROWDED = {"min_distance": 8, "repair": False, "max_try": 3, "kernel": "python"}


def test_a_cover_that_does_not_fit_is_drawn_again_lower_with_the_same_count():
    targets, again = forest(50, NP=(6, 10)), 0
    for seed in range(8):
        first = ps.solve(targets, rng=seed, sampling="uniform")[0].areas
        landscape = ps.generate(targets, rng=seed, sampling="uniform", **CROWDED)
        assert_exact(landscape.array, landscape.structure, distance=8)
        if COVER_REDRAWN in landscape.structure.notes:
            again, areas = again + 1, landscape.structure[0].areas
            assert (len(areas), sum(areas) < sum(first)) == (len(first), True)
    assert again


def test_ranges_that_are_drawn_again_are_no_longer_even_and_the_user_is_warned():
    targets, again = forest(40, NP=(1, 30), CA=400), 0
    for seed in range(8):
        first = ps.solve(targets, rng=seed, sampling="uniform")
        make = partial(ps.generate, targets, rng=seed, sampling="uniform", **CROWDED)
        landscape, warning = told(make)
        assert bool(warning) == (landscape.structure != first)
        again += "not covered evenly" in warning
    assert 0 < again < 8


def test_natural_sampling_is_the_last_resort_and_is_named(tmp_path):
    targets = forest(40, NP=(1, 400), CA=400)
    landscape, warning = told(lambda: ps.generate(targets, rng=1, sampling="uniform", **CROWDED))
    assert NOT_SAMPLED in landscape.structure.notes
    assert NOT_SAMPLED in warning
    assert np.array_equal(landscape.array, ps.generate(targets, rng=1, **CROWDED).array)

    recipe = landscape.recipe.replace(structure=None)
    assert recipe.sampling == "uniform"
    assert Controller(recipe, "python").finish().notes.count(NOT_SAMPLED) == 1
    series = ps.Series(recipe, replicates=3)
    _, warning = told(lambda: series.run(tmp_path, workers=1, kernel="python"))
    assert warning.count(NOT_SAMPLED) == 1


def test_it_warns_that_a_range_of_edge_is_not_drawn_unless_that_is_a_tolerance():
    _, warning = told(lambda: drawn(forest(40, NP=4, CA=400, TE=(200, 400)), 1))
    assert "forest: TE may be met anywhere in its range" in warning
    assert drawn(forest(40, NP=4, CA=400, TE=(290, 310), SHAPE=3), 1)[0].notes == ()
