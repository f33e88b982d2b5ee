"""Steps in a row: their patch IDs and lineage, their files, series of them, and the command."""

import csv
import pickle

import numpy as np
import oracles
import pytest
import rasterio
from helpers import command, raster
from land import CODES, NAMES
from PIL import Image

import patchscape as ps
from patchscape import ClassTargets, Step
from patchscape.support.palette import GAINED_COLOUR, LOST_COLOUR

TARGETS = ps.Targets(
    (50, 60), [ClassTargets("forest", NP=9, PLAND=35), ClassTargets("bog", CA=200, NP=4)]
)
START = ps.generate(TARGETS, solid=True, rng=1)
STEPS = [
    Step(ClassTargets("forest", PLAND=30), way="dissection"),
    Step(ClassTargets("forest", PLAND=25), way="attrition", becomes="bog"),
    Step(ClassTargets("bog", PLAND=14), way="new_patches"),
    ClassTargets("forest", PLAND=33, NP=5),
]
MADE = ps.trajectory(START, STEPS, rng=2)


def test_each_landscape_has_a_recipe_that_names_its_start():
    assert np.array_equal(MADE.start.array, START.array)
    for number, landscape in enumerate(MADE.landscapes):
        recipe = ps.Recipe.from_dict(landscape.recipe.to_dict())
        assert recipe.change.step == number
        assert np.array_equal(recipe.run().array, landscape.array)
    plan = MADE.recipe.change
    assert np.array_equal(ps.Recipe.from_dict(plan.start_recipe).run().array, START.array)
    bare = ps.Change(ps.read_landscape(START.array, {"forest": 0, "bog": 1}), STEPS)
    assert (bare.start_sha256, bare.start_recipe) == (plan.start_sha256, None)
    assert np.array_equal(ps.trajectory(MADE[0].recipe)[-1].array, MADE[-1].array)
    assert np.array_equal(ps.change(START, STEPS[0].targets, way="dissection", rng=2), MADE[0])


def test_a_chain_of_changes_does_not_grow_its_recipe_for_ever():
    landscape, sizes = START, []
    for share in range(34, 28, -1):
        landscape = ps.change(landscape, ClassTargets("forest", PLAND=share), rng=1)
        sizes.append(len(str(landscape.recipe.to_dict())))
    assert max(sizes[2:]) < 1.2 * sizes[2]


def test_an_edited_start_is_not_named_by_its_recipe():
    edited = ps.generate(TARGETS, rng=1)
    edited.array[:5] = 0
    assert ps.Change(edited, STEPS).start_recipe is None


def patches(array):
    """Each as a set of cells, by scipy."""
    for value in (0, 1):
        labels, count = oracles.label(array == value, 4)
        for number in range(1, count + 1):
            yield value, frozenset(np.flatnonzero(labels == number))


def test_ids_persist_and_the_lineage_has_every_link():
    ids, used, expected = MADE.patch_ids(), set(), set()
    assert np.array_equal(ids[0], START.patch_ids())
    generations = []
    for landscape, numbers in zip(MADE.landscapes, ids, strict=True):
        found = {numbers.flat[min(cells)]: (v, cells) for v, cells in patches(landscape.array)}
        assert all(set(np.flatnonzero(numbers == i)) == cells for i, (_, cells) in found.items())
        assert np.array_equal(numbers > 0, landscape.array >= 0)
        generations.append(found)
    for step, (old, new) in enumerate(zip(generations, generations[1:], strict=False), 1):  # noqa: RUF007
        used |= old.keys()
        links = [
            (i, j) for i in old for j in new if old[i][0] == new[j][0] and old[i][1] & new[j][1]
        ]
        for i, j in links:
            parts = [len(new[b][1]) for a, b in links if a == i]
            parents = [len(old[a][1]) for a, b in links if b == j]
            event = "split" if len(parts) > 1 else "merged" if len(parents) > 1 else "continued"
            expected.add((step, event, i, j, len(old[i][1]), len(new[j][1])))
            if event == "merged":
                assert len(old[j][1]) == max(parents)
            else:
                assert len(new[i][1]) == max(parts)
                assert i == j or j not in used
        expected |= {(step, "vanished", i, 0, len(old[i][1]), 0) for i in old.keys() - dict(links)}
        born = new.keys() - {j for _, j in links}
        expected |= {(step, "appeared", 0, j, 0, len(new[j][1])) for j in born}
        assert not born & used
    table = MADE.lineage()
    del table["class"]
    assert sorted(tuple(row.values()) for row in table.rows()) == sorted(expected)
    assert set(table["event"]) == {"continued", "split", "merged", "vanished", "appeared"}


def test_a_class_can_vanish_and_come_back():
    made = ps.trajectory(
        START, [ClassTargets("bog", CA=0), ClassTargets("bog", CA=30, NP=2)], rng=1
    )
    assert made.table(["CA", "NP"])["NP"].tolist() == [4, 0, 2]
    assert made.lineage()["event"].tolist() == ["vanished"] * 4 + ["appeared"] * 2


def test_the_folder_has_what_rangeshifter_needs(tmp_path):
    real = ps.read_landscape(raster(tmp_path / "cover.tif", CODES), NAMES)
    made = ps.trajectory(real, [ClassTargets("forest", PLAND=p) for p in (20, 15, 22)], rng=1)
    made.save(folder := tmp_path / "new" / "steps", "asc", codes="positive")
    for number, ids in enumerate(made.patch_ids()):
        with rasterio.open(folder / f"landscape_0{number}.asc") as dataset:
            assert np.array_equal(dataset.read(1), made.landscapes[number].array + 2)
        with rasterio.open(folder / f"patches_0{number}.asc") as dataset:
            assert np.array_equal(dataset.read(1), ids)
            assert dataset.res == (30, 30)
    rows = csv.DictReader((folder / "metrics.csv").read_text("utf-8-sig").splitlines())
    assert [(row["step"], float(row["PLAND"])) for row in rows] == [
        ("0", 24),
        ("1", 20),
        ("2", 15),
        ("3", 22),
    ]
    with Image.open(folder / "animation.gif") as animation:
        assert animation.n_frames == 4
        for number, colour in ((2, LOST_COLOUR), (3, GAINED_COLOUR)):
            animation.seek(number)
            pixels = np.array(animation.convert("RGB"))[:420:7, ::7]
            is_changed = made.landscapes[number].array != made.landscapes[number - 1].array
            assert np.array_equal((pixels == colour).all(axis=2), is_changed)

    (folder / "notes.txt").write_text("mine")
    shorter = ps.trajectory(real, ClassTargets("forest", PLAND=20), rng=1)
    with pytest.raises(ps.InputError, match="would be lost"):
        shorter.save(folder)
    with pytest.raises(ps.InputError, match="code"):
        shorter.save(folder, codes={"forest": 1}, overwrite=True)
    assert (folder / "landscape_03.asc").exists()
    shorter.save(folder, overwrite=True)
    assert [path.name for path in sorted(folder.glob("[ln]*.*[ft]"))] == [
        "landscape_00.tif", "landscape_01.tif", "notes.txt",
    ]  # fmt: skip
    assert not list(folder.glob("*.asc*"))


def test_a_pickle_keeps_everything():
    copy = pickle.loads(pickle.dumps(MADE))
    assert (copy.recipe, copy[1].notes) == (MADE.recipe, ("forest lost 150 cells to bog.",))
    assert copy.lineage().to_lists() == MADE.lineage().to_lists()


def test_a_series_varies_and_replicates_a_change(tmp_path):
    plan = ps.Change(START, [ClassTargets("bog", CA=100), ClassTargets("forest", CA=900)])
    vary = {"forest.PLAND": [10, 20], "way": ["random", "attrition", "corridors"]}
    series = ps.Series(plan, vary, replicates=2, metrics=["*.CA"], rng=1)
    table = series.run(tmp_path / "a", workers=1).table()
    assert table["status"].tolist() == (["ok"] * 4 + ["invalid"] * 2) * 2
    assert table["CA_forest"][[0, 3, 6, 9]].tolist() == [300, 300, 600, 600]
    assert set(table["CA_bog"][:4]) == {100}
    assert table["crc32"][0] != table["crc32"][1]
    again = ps.read_series(tmp_path / "a").series.recipe(2).run()
    assert np.array_equal(again, ps.read_landscape(tmp_path / "a" / table["file"][1]))
    in_time = ps.Series(plan, {"step": "0:2"}, metrics=["*.CA"], formats=(), rng=1)
    assert in_time.run(tmp_path / "b", workers=1).table()["CA_forest"].tolist() == [1050, 1050, 900]
    for name in ("min_distance", "nbRows", "roughness"):
        with pytest.raises(ps.InputError, match="cannot be varied here"):
            ps.Series(plan, {name: [1]})


def test_the_command_gives_the_cells_of_the_library(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    real = ps.read_landscape(raster("cover.tif", CODES), NAMES)
    line = "change cover.tif forest --class forest=41,42 --class water=11 --class town=22 --seed 4"
    said = command(
        f"{line} --to CA=90:54:-18ha --to NP=5..8 --folder a -o last.tif -o a.gif"
    ).stdout
    steps = [ClassTargets("forest", CA=f"{area} ha", NP=(5, 8)) for area in (90, 72, 54)]
    assert np.array_equal(ps.read_landscape("last.tif"), ps.trajectory(real, steps, rng=4)[-1])
    assert "Step 3" in said
    assert "Note: forest lost 200 cells to the matrix." in said
    command("change a/recipe.json --folder b")
    assert (tmp_path / "b/lineage.csv").read_bytes() == (tmp_path / "a/lineage.csv").read_bytes()
    command("make a/landscape_03.tif -o again.tif")
    assert np.array_equal(ps.read_landscape("again.tif"), ps.read_landscape("last.tif"))
    best = f"{line} --to PLAND=25 --maximise MESH --replaces matrix,town --protect water -o b.tif"
    assert "at random give" in command(best).stdout
    for more, words in [
        ("--to PLAND=20,10 --to NP=1,2,3 -o x.tif", "3 steps, but PLAND has 2"),
        ("--to PLAND=20 -o cover.tif", "is an input"),
        ("--to PLAND=20 --folder a", "would be lost"),
        ("--to PLAND=20", "-o or --folder"),
        ("-o x.tif", "--to PLAND=20"),
    ]:
        assert words in command(f"{line} {more}", 1).stderr
    assert "is an input" in command("change a/recipe.json --folder a --overwrite", 1).stderr
