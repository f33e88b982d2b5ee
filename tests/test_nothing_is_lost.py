"""No command writes over what it reads, and a failure costs no finished work."""

import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from helpers import UTM, WOOD, command, raster, told

import patchscape as ps

START = ps.generate(WOOD, georeference=UTM, rng=1)
NULL = "null real.tif wood --keep amount -n 3 --workers 1 --seed 1"


@pytest.fixture(autouse=True)
def in_scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    START.save("real.tif")
    raster("dem.tif", np.random.default_rng(0).random((40, 40)))


def contents(folder="."):
    return {path: path.read_bytes() for path in Path(folder).rglob("*") if path.is_file()}


@pytest.mark.parametrize(
    "line",
    [
        "change r.json -o dem.tif",
        "change r.json --closest dem.tif -o a.tif",
        "change t.json --to CA=100 -o real.tif",
        "change real.tif --to CA=300 --folder history -o history/recipe.json --overwrite",
        f"{NULL} --folder nulls -o nulls/table.csv",
        f"{NULL} --folder nulls -o nulls/../nulls/series.json",
        f"{NULL} --function own.py:f -o own.py",
        f"{NULL} --class classes.csv -o classes.csv",
        "convert real.tif --class classes.csv --conefor classes.csv b.txt",
        "metrics real.tif -o real.tif",
    ],
)
def test_a_command_does_not_write_over_its_inputs(line):
    command("change real.tif --to CA=300 --terrain dem.tif -o r.json --folder history")
    command(f"{NULL} --folder nulls")
    WOOD.replace(mask="real.tif").save("t.json")
    Path("own.py").write_text("def f(m): return 1")
    Path("classes.csv").write_text("0,wood")
    before = contents()
    assert "Choose another name" in command(line, 1).stderr
    assert contents() == before


def test_a_users_function_may_write_its_own_files_again():
    code = "import patchscape as ps\ndef f(m): m.save('x.tif'); return ps.measure('x.tif')['NP'][0]"
    Path("own.py").write_text(code)
    assert ",3,0,0," in command(f"{NULL} --function own.py:f").stdout


@pytest.mark.skipif(sys.platform == "win32", reason="It limits the size of files.")
def test_a_full_disk_does_not_cost_the_earlier_trajectory():
    line = "change real.tif --to CA=350,300 --folder history"
    command(line)
    before = contents("history")
    code = (
        "import resource, sys; from patchscape.cli import main; "
        "resource.setrlimit(resource.RLIMIT_FSIZE, (500, 500)); main(sys.argv[1:])"
    )
    words = [sys.executable, "-B", "-c", code, *line.split(), "--overwrite"]
    said = subprocess.run(words, capture_output=True, text=True).stderr
    assert f"Cannot write history{os.sep}landscape_00.tif: File too large" in said
    assert (contents("history"), len(os.listdir("history"))) == (before, len(before))


def test_a_shorter_trajectory_leaves_nothing_of_the_longer_one_and_finds_its_terrain():
    command("change real.tif --to CA=350,300 --folder h --formats tif,asc --codes positive")
    command("change real.tif --to CA=350 --terrain dem.tif --folder h --overwrite")
    assert sorted(path.name for path in Path("h").glob("l*_*")) == [
        "landscape_00.tif",
        "landscape_01.tif",
    ]
    for name in ("h/recipe.json", "h/landscape_01.tif"):
        assert (ps.read_recipe(name).run().array == 0).sum() == 350


def test_the_steps_before_a_failure_are_kept():
    steps = [ps.ClassTargets("wood", CA=area) for area in (350, 300)]
    with pytest.raises(ps.InfeasibleError, match="Step 3") as failure:
        ps.trajectory(START, [*steps, ps.ClassTargets("wood", CA=200, MESH=24)], rng=1)
    kept, whole = failure.value.trajectory, ps.trajectory(START, steps, rng=1)
    assert (kept.recipe, kept[-1].array.tolist()) == (whole.recipe, whole[-1].array.tolist())
    line = "change real.tif --to CA=350,300,200 --to MESH=0..,0..,24 --seed 1 --folder history"
    assert "Wrote steps 1 to 2 to history" in command(line, 3).stderr
    assert ps.read_recipe("history/recipe.json").change.steps[-1].targets.CA == (300, 300)
    before = contents("history")
    command(f"{line} --overwrite", 3)
    assert contents("history").items() > before.items()


def test_text_from_a_function_stays_text():
    results = {"site": "007", "plot": "1e3", "flag": "True", "gap": "nan", "count": 7}
    ps.Series(WOOD, formats=[], rng=1).run("s", function=lambda m: results, workers=1)
    [row] = ps.read_series("s").table().rows()
    assert {key: row[key] for key in results} == results


def test_a_series_says_that_its_function_has_changed():
    series = ps.Series(WOOD, formats=[], rng=1)
    series.run("s", function=lambda m: 1, workers=1)
    made, said = told(lambda: series.run("s", function=lambda m: 2, workers=1))
    assert (made.table()["result"].tolist(), "its code has changed" in said) == ([1], True)
