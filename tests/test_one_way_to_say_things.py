"""What one function takes, the others take too: units, "forest.NP", targets, `seed` and `save`."""

import os
from pathlib import Path

import numpy as np
import pytest
from helpers import UTM, WOOD, command, told

import patchscape as ps

CLASSES = [ps.ClassTargets("wood", NP=5, PLAND=25), ps.ClassTargets("pond", NP=2, PLAND=3)]
TARGETS = ps.Targets((40, 40), CLASSES, georeference=UTM)
START = ps.generate(TARGETS, solid=True, rng=1)
IN_METRES = {"edge_depth": "60 m", "dispersal_distance": "0.3 km"}
IN_CELLS = {"edge_depth": 2, "dispersal_distance": 10}
QUICK = {"keep": "amount", "n": 2, "workers": 1, "rng": 1}


@pytest.fixture(autouse=True)
def in_scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    START.save("start.tif")


def wood(**targets):
    return ps.ClassTargets("wood", **targets)


@pytest.mark.parametrize(
    "table",
    [
        lambda **o: ps.measure(START, "class", ["TCA", "PC"], **o),
        lambda **o: ps.trajectory(START, [wood(CA=300)], rng=1).table(["TCA", "PC"], **o),
        lambda **o: ps.Series(TARGETS, metrics=["TCA", "PC"], rng=1, **o).run("s").table(),
        lambda **o: ps.null_test(START, "pond", ["TCA", "PC"], **QUICK, **o).nulls,
    ],
)
def test_a_length_with_a_unit_is_taken_wherever_metrics_are_measured(table):
    np.testing.assert_equal(dict(table(**IN_METRES)), dict(table(**IN_CELLS)))


def test_a_unit_means_the_same_in_either_system():
    fragstats = {"units": "fragstats", "metrics": ["TCA", "PC"]}
    expected = ps.measure(START, **fragstats, edge_depth=60, dispersal_distance=300).to_lists()
    in_cells = {key: f"{value} cells" for key, value in IN_CELLS.items()}
    for lengths in (IN_METRES, in_cells):
        assert ps.measure(START, **fragstats, **lengths).to_lists() == expected
        bare = ps.measure(START.array, **fragstats, cell_size="0.03 km", **lengths)
        assert bare.to_lists() == expected
    line = "metrics start.tif -m TCA,PC --edge-depth {} --dispersal-distance {}"
    assert command(line.format("60m", "300m")).stdout == command(line.format(2, 10)).stdout
    with pytest.raises(ps.InputError, match="edge_depth is in m, but the grid has no georeference"):
        ps.measure(START.array, "class", "TCA", edge_depth="60 m")


def test_the_distance_between_patches_can_have_a_unit():
    expected = ps.generate(TARGETS, min_distance=3, max_distance=5, rng=1)
    made = ps.generate(TARGETS, min_distance="70 m", max_distance="150 m", rng=1)
    assert made.recipe == expected.recipe
    WOOD.save("t.json")
    ps.solve(WOOD, rng=1).save("s.json")
    for line in ("make t.json -o a_s.tif", "generate a s.json"):
        command(f"{line} -D 90m -M 150m -r 30 -s EPSG:32633")
        assert ps.read_recipe("a_s.tif").min_distance == 3
    series = ps.Series(TARGETS, {"min_distance": "30:90:30 m"}, rng=1)
    again = ps.Series.from_dict(series.to_dict())
    assert [again.recipe(number).min_distance for number in (1, 2, 3)] == [1, 2, 3]


def test_sizes_and_conefors_reach_can_have_a_unit():
    for way, area, sizes in [
        ("perforation", 300, ("0.9 ha", 10)),
        ("dissection", 300, ("50 m", 2)),
    ]:
        with_unit, plain = (ps.change(START, wood(CA=area), way=way, size=s, rng=1) for s in sizes)
        assert np.array_equal(with_unit.array, plain.array)
        assert with_unit.notes[-1] == f"The size of {sizes[0]} is taken as {sizes[1]} cells."
    with pytest.raises(ps.InputError, match="size cannot be in 'ha'"):
        ps.Step(wood(CA=5), way="corridors", size="1 ha")
    plan = ps.Change(START, ps.Step(wood(CA=300), way="dissection"))
    assert ps.Series(plan, {"size": ["30 m", "60 m"]}).run("s", workers=1).counts() == {"ok": 2}
    for name, within in (("a.txt", "0.2 km"), ("b.txt", 200)):
        START.save_conefor("nodes.txt", name, "wood", within=within)
    assert 0 < os.path.getsize("a.txt") == os.path.getsize("b.txt")


def test_a_metric_can_name_its_class_wherever_metrics_are_named():
    assert ps.measure(START, metrics="pond.NP")["NP"].tolist() == [2]
    assert ps.measure(START, metrics=["pond.NP", "wood.CA"])["class"].tolist() == ["pond", "wood"]
    assert len(ps.measure(START, metrics=["pond.NP", "*.CA"])["CA"]) == 3
    assert ps.measure(START, "landscape", "landscape.TA")["TA"].tolist() == [1600]
    assert (
        command("metrics start.tif -m pond.NP").stdout.split()[1].startswith("start.tif,pond,1,2")
    )
    history = ps.trajectory(START, [wood(CA=420)], maximise="wood.MESH", rng=1)
    assert history.table("pond.NP")["NP"].tolist() == [2, 2]
    assert history.table(["CA", "pond.NP"])["CA"].tolist() == [400, 48, 420, 48]
    assert history.table("CA", units="fragstats")["CA"] == pytest.approx([36, 37.8])
    assert "lost 100 cells" in command("change start.tif --to wood.CA=300 -o a.tif").stdout
    assert "ED" in ps.Series(TARGETS, metrics="landscape.ED").run("s").table()
    with pytest.raises(ps.InputError, match="Use the level landscape"):
        ps.measure(START, metrics="landscape.ED")


def test_compare_takes_what_change_takes():
    wanted = ps.ClassTargets("pond", CA="3.6 ha", NP=2, TE=(0, 999))
    later = ps.change(START, wanted, rng=1)
    later.save("later.tif")
    for targets in (wanted, [wanted], ps.Step(wanted)):
        for result in (later, "later.tif"):
            rows = ps.compare(targets, result)
            assert [(row.target.key, row.met) for row in rows] == [
                (k, True) for k in ("CA", "NP", "TE")
            ]
    assert [row.met for row in ps.compare([wanted, wood(NP=5)], START.structure)] == [
        False,
        True,
        True,
    ]
    with pytest.raises(ps.InputError, match="No class is named bog"):
        ps.compare(ps.ClassTargets("bog", NP=1), later)


def test_trajectories_and_null_tests_have_a_seed_and_are_saved():
    history = ps.trajectory(START, [wood(CA=300)], rng=7)
    test = ps.null_test(START, "wood", "ED", **QUICK)
    assert (history.seed, test.seed) == (7, 1)
    for name in ("test.csv", "test.svg", "folder"):
        test.save(name)
    assert Path("test.csv").read_bytes() == Path("folder/test.csv").read_bytes()
    for call, message in [
        (lambda: history.save("x.tif"), "x.tif is the name of a file"),
        (lambda: test.save("x.tif"), "cannot be saved as x.tif"),
        (lambda: test.save("folder"), "would be lost"),
    ]:
        with pytest.raises(ps.InputError, match=message):
            call()
    assert sorted(os.listdir()) == ["folder", "start.tif", "test.csv", "test.svg"]


@pytest.mark.parametrize(
    ("text", "values", "is_in_doubt"),
    [
        ("1,020 ha", [1020], False),
        ("1,000..2,000 ha", [(1000, 2000)], False),
        ("1,000,000", [1_000_000], False),
        ("100,200,300 ha", [100, 200, 300], False),
        ("1, 200 ha", [1, 200], False),
        ("0.5,100", [0.5, 100], False),
        ("50,100", [50, 100], False),
        ("50,100 ha", [50, 100], True),
        ("1,200", [1, 200], True),
    ],
)
def test_a_comma_between_thousands_does_not_make_two_values(text, values, is_in_doubt):
    large = ps.Targets((2000, 2000), [wood(NP=1)], georeference=UTM)
    series, said = told(lambda: ps.Series(large, {"wood.AREA_MN": text}))
    assert [series.parameters(n + 1)["wood.AREA_MN"] for n in range(len(series))] == values
    assert ("could be one value" in said) == is_in_doubt


def test_a_change_by_command_does_not_leap_between_thousands():
    assert "Step" not in command("change start.tif wood --to CA=1,020 -o a.tif").stdout
    assert (
        "one value, 17660ha" in command("change start.tif wood --to CA=17,660ha -o a.tif", 1).stderr
    )
