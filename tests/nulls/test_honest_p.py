"""A p value tests what it seems to."""

import json
from functools import partial

import numpy as np
import pytest
from front_end import FrontEnd
from helpers import told
from matplotlib import pyplot
from scipy import ndimage

import patchscape as ps
from patchscape.explorer import Controller
from patchscape.series.fingerprints import fingerprint

QUICK = {"workers": 1, "progress": False, "kernel": "python", "rng": 1}
FIELD = ndimage.gaussian_filter(np.random.default_rng(0).random((2, 40, 40)), (0, 2, 2))
CELLS = np.where(FIELD[1] > np.quantile(FIELD[1], 0.95), 2, FIELD[0] > np.quantile(FIELD[0], 0.7))
REAL = ps.read_landscape(CELLS, {"forest": 1, "water": 2})


def in_rows(landscape, rows=10):
    return (landscape.array[:rows] == 0).mean()


def test_a_folder_is_resumed_by_its_own_function_and_by_no_other(tmp_path):
    test = partial(ps.null_test, REAL, "forest", keep="amount", n=3, folder=tmp_path, **QUICK)
    first = test(lambda m: in_rows(m, 20)).table()
    assert test(lambda m: in_rows(m, 20)).table().to_lists()["mean"] == first["mean"].tolist()
    with pytest.raises(ps.InputError, match="measured by another function"):
        test(lambda m: in_rows(m, 5))


def test_functions_that_differ_only_in_their_settings_are_told_apart():
    def of(rows):
        return lambda m: in_rows(m, rows)

    def counting(landscape):
        nonlocal calls
        calls += 1
        seen.append(landscape)

    different = [of(1), of(2), in_rows, partial(in_rows, rows=1), partial(in_rows, rows=2)]
    assert len(set(map(fingerprint, different))) == len(different)
    assert fingerprint(of(1)) == fingerprint(of(1))
    calls, seen = 0, []
    before = fingerprint(counting)
    counting(REAL)
    assert fingerprint(counting) == before


@pytest.mark.parametrize(("real", "is_extreme"), [(1, False), (np.inf, False), (-np.inf, True)])
def test_infinite_values_are_ranked(real, is_extreme):
    def time_to_extinction(m):  # never, on about half of the null maps
        if np.array_equal(m.array, REAL.array):
            return real
        return np.inf if (m.array[0, :2] == 0).any() else 0

    test = ps.null_test(REAL, "forest", time_to_extinction, keep="amount", n=39, **QUICK)
    [row] = test.table().rows()
    assert 10 < np.isinf(test.nulls["time_to_extinction"]).sum() < 30
    assert (row["n"], row["mean"], row["high"], np.isnan(row["z"])) == (39, np.inf, np.inf, True)
    assert row["p"] == 0.05 if is_extreme else row["p"] > 0.5
    figure = test.plot()
    assert any("infinite" in axes.get_title() for axes in figure.axes)
    pyplot.close(figure)


def test_the_border_alone_gives_no_p():
    metrics = ["landscape.AI", "landscape.CONTAG", "landscape.ED", "forest.ENN_MN"]
    alone = ps.read_landscape(REAL, ["forest"])
    table = ps.null_test(alone, "forest", metrics, keep="shapes", n=5, **QUICK).table()
    assert table["fixed"].tolist() == [True, True, True, False]
    test, said = told(lambda: ps.null_test(REAL, "forest", metrics, keep="shapes", n=5, **QUICK))
    assert np.isnan(test.table()["p"]).tolist() == [True, True, True, False]
    assert not test.table()["fixed"].any()
    assert "no p for landscape.AI, landscape.CONTAG, landscape.ED" in said
    inland = ps.read_landscape(np.pad(CELLS, 1), {"forest": 1, "water": 2})
    table = ps.null_test(inland, "forest", metrics, keep="shapes", n=5, **QUICK).table()
    assert not np.isnan(table["p"]).any()


TARGETS = ps.Targets((60, 60), [ps.ClassTargets("forest", NP=4, PLAND=30)])
FOLLOWING = {"terrain_dependency": 0.9, "kernel": "python"}


def test_a_null_map_does_not_follow_the_terrain_of_a_map_with_the_same_seed():
    overlaps = []
    for seed in range(6):
        real = ps.generate(TARGETS, solid=True, rng=seed, **FOLLOWING)
        null = ps.null_landscape(real, "forest", rng=seed, **FOLLOWING)
        overlaps.append((null.array[real.array == 0] == 0).mean())
    assert np.mean(overlaps) < 0.5  # 0.30 by chance


def test_by_no_route_does_it_get_that_terrain(tmp_path):
    real = ps.generate(TARGETS, rng=1)
    real.save(tmp_path / "a.tif")
    ps.read_landscape(real, ["forest"]).save(tmp_path / "b.tif")
    changed = ps.change(real, ps.ClassTargets("forest", PLAND=29), rng=7)
    nulls = [
        ps.null_landscape(each, "forest", rng=1)
        for each in (real, tmp_path / "a.tif", tmp_path / "b.tif", changed)
    ]
    nulls.append(ps.null_test(real, "forest", "NP", keep="areas", n=1, **QUICK).landscape("areas"))
    front = FrontEnd(Controller(real.recipe, "python"))
    front.draw()
    nulls.append(ps.Recipe.from_dict(front.ask("chance")["state"]).run())
    for null in nulls:
        assert (null.seed, np.array_equal(null.terrain, real.terrain)) == (1, False)
        stored = json.loads(json.dumps(null.recipe.to_dict()))
        assert stored["version"] == 3
        assert np.array_equal(ps.Recipe.from_dict(stored).run().array, null.array)
    assert ps.null_landscape(real, "forest", rng=2).recipe.to_dict()["version"] == 2
