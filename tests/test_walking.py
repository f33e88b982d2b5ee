import pickle

import numpy as np
import pytest
from oracles import label
from scipy import stats

import patchscape as ps
from patchscape import walking

FOREST = ps.ClassTargets("forest", NP=12, PLAND=15)
MASK = np.hypot(*np.mgrid[-40:40, -40:40]) < 38
ISLAND = ps.generate(ps.Targets(classes=[FOREST], mask=MASK), solid=True, rng=1)


@pytest.mark.parametrize("persistence", [0, 0.5, 0.9])
def test_the_turns_are_wrapped_cauchy_and_the_spread_is_that_of_theory(persistence):
    land = np.zeros((301, 301), int)
    land[150, 150], n = 1, 60
    walks = ps.walk(
        land, 1, walkers=4000, steps=n, persistence=persistence, matrix_mortality=0, rng=1
    )
    moves = np.diff(walks.paths.astype(float) @ [1, 1j], axis=1)
    assert np.allclose(abs(moves), 1, atol=1e-4)
    turns = np.angle(moves[:, 1] / moves[:, 0]) % (2 * np.pi)
    law = stats.wrapcauchy(persistence) if persistence else stats.uniform(0, 2 * np.pi)
    assert stats.kstest(turns, law.cdf).pvalue > 0.01
    # The mean squared displacement of Kareiva and Shigesada (1983), for steps of length 1
    c = persistence
    expected = n + 2 * c / (1 - c) * (n - (1 - c**n) / (1 - c))
    assert (abs(moves.sum(axis=1)) ** 2).mean() == pytest.approx(expected, rel=0.05)


def test_walkers_die_at_the_rate_of_the_land_that_they_are_on():
    safe = ps.walk(np.ones((30, 30)), 1, matrix_mortality=1, rng=1)
    assert set(safe.fates) == {"walking"}
    risky = ps.walk(np.ones((30, 30)), 1, walkers=4000, habitat_mortality=0.1, rng=1)
    assert risky.steps.mean() == pytest.approx(10, rel=0.05)
    shares = [ps.walk(ISLAND, matrix_mortality=m, rng=1).arrived for m in (0, 0.05, 0.3, 1)]
    assert shares == sorted(set(shares), reverse=True)


def test_each_fate_can_be_read_off_its_path():
    walks, labels = ps.walk(ISLAND, rng=2), label(ISLAND.array == 0, 4)[0]
    cells = tuple(np.moveaxis(walks.paths.astype(int), 2, 0))
    assert MASK[cells].all()
    for fate, steps, passed in zip(walks.fates, walks.steps, labels[cells], strict=True):
        others = np.flatnonzero((passed > 0) & (passed != passed[0]))
        assert passed[0] > 0
        assert others[:1].tolist() == ([steps] if fate == "arrived" else [])
        assert fate != "died" or passed[-1] == 0
    ends = ISLAND.patch_ids()[cells][:, [0, -1]]
    assert np.array_equal(walks.table()["home"], ends[:, 0])
    assert np.array_equal(walks.destinations, ends[:, 1] * (walks.fates == "arrived"))
    assert 0.1 < walks.arrived == (walks.destinations > 0).mean() < 0.9


def test_a_seed_gives_the_same_walks_however_many_follow():
    few = ps.walk(ISLAND, walkers=20)
    more = pickle.loads(pickle.dumps(ps.walk(ISLAND, rng=few.seed)))
    assert np.array_equal(few.paths, more.paths[:20])


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"persistence": 2}, "persistence"),
        ({"walkers": 10**6}, "too many"),
        ({"classes": "forst"}, "did you mean forest"),
    ],
)
def test_bad_arguments_are_named(options, message):
    with pytest.raises(ps.InputError, match=message):
        ps.walk(ISLAND, **options)


@pytest.mark.parametrize("flip", [1, -1])
def test_walkers_do_not_cross_a_slanting_line_of_nodata(flip):
    cells = np.zeros((20, 20), int)
    cells[2:6, 12:16] = cells[12:16, 2:6] = 1  # a patch on each side of the diagonal
    parted = np.ma.array(cells, mask=np.eye(20, dtype=bool))[::flip]
    assert ps.walk(parted, 1, walkers=500, matrix_mortality=0, rng=1).arrived == 0


def test_the_walk_ends_with_its_last_walker(monkeypatch):
    steps, draws_at = [], walking.draws_at
    monkeypatch.setattr(walking, "draws_at", lambda *a: steps.append(1) or draws_at(*a))
    walks = ps.walk([[1, 0, 1]], 1, walkers=5, steps=100_000, rng=1)
    assert len(steps) <= walks.steps.max() + 2 < 1000
    assert np.array_equal(walks.paths[:, -1], walks.paths[range(5), walks.steps])


def test_too_many_walkers_are_an_error_that_says_so(monkeypatch):
    with pytest.raises(ps.InputError, match="50,000,000 walkers are too many"):
        ps.walk([[1, 0, 1]], 1, walkers=50_000_000, steps=1)
    monkeypatch.setattr(walking, "draws", lambda *a: np.empty(2**60, bool))
    with pytest.raises(ps.InputError, match="Memory ran out for 200 walkers"):
        ps.walk([[1, 0, 1]], 1)
