"""Windows, macOS and slow machines, as far as they can be simulated here."""

import json
import os
import pickle
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from itertools import count
from pathlib import Path

import numpy as np
import pytest
from front_end import FrontEnd
from helpers import WOOD, command, raster

import patchscape as ps
from patchscape.explorer import Controller, controller
from patchscape.growth import kernels

pytestmark = pytest.mark.usefixtures("in_scratch_folder")

COAST = np.tri(40, dtype="uint8")


def test_a_mapped_drive_keeps_its_letter(monkeypatch, tmp_path):
    """Linux reads //tmp/... as /tmp/..., and pathlib keeps its two slashes, as for a server."""
    resolve = Path.resolve
    monkeypatch.setattr(Path, "resolve", lambda path, strict=False: Path(f"/{resolve(path)}"))
    targets = WOOD.replace(mask=raster("m.tif", COAST, nodata=0))
    targets.save("t.json")
    assert json.loads(Path("t.json").read_text())["maskRasterPath"] == str(tmp_path / "m.tif")
    assert ps.read_targets("t.json") == targets
    landscape = ps.generate(targets, "m.tif", rng=1)
    landscape.save("a.tif")
    assert np.array_equal(ps.read_recipe("a.tif").run().array, landscape.array)
    old = {"maskRasterPath": f"/{tmp_path}/m.tif".replace("/", "\\"), "classes": [{"name": "a"}]}
    Path("old.json").write_text(json.dumps(old))  # as release 1 wrote it there
    assert ps.read_targets("old.json").cells == targets.cells


def test_a_mask_on_a_server_is_stored_in_place_of_its_path(tmp_path, monkeypatch):
    monkeypatch.setattr(Path, "resolve", lambda path, strict=False: path)
    targets = WOOD.replace(mask=f"/{raster(tmp_path / 'm.tif', COAST, nodata=0)}")
    assert "maskRasterPath" not in targets.to_dict()
    assert ps.Targets.from_dict(targets.to_dict()) == targets


def test_a_path_on_another_server_is_never_opened():
    data = {"maskRasterPath": "\\\\elsewhere\\share\\m.tif", "classes": [{"name": "a"}]}
    Path("t.json").write_text(json.dumps(data))
    with pytest.raises(ps.InputError, match="must be a local file"):
        ps.read_targets("t.json")
    raster("m.tif", COAST, nodata=0)
    with pytest.warns(ps.PatchscapeWarning, match="lies on another server"):
        assert ps.read_targets("t.json").cells == 820


def test_nothing_that_goes_to_a_worker_holds_a_path_object():
    sent = []

    class Remote(ThreadPoolExecutor):
        def submit(self, job, number):
            sent.append(pickle.dumps(job))
            return super().submit(pickle.loads(sent[-1]), number)

    mask = raster("m.tif", COAST, nodata=0)
    ps.generate(WOOD.replace(mask=mask), mask).recipe.save("r.json")
    recipe = ps.Recipe(targets=WOOD.replace(mask=mask), terrain=mask)
    with Remote(1) as executor:
        assert ps.Series(recipe).run("s", executor=executor).counts() == {"ok": 1}
    sent += map(pickle.dumps, (recipe, recipe.run(), ps.read_recipe("r.json")))
    assert not [content for content in sent if b"pathlib" in content]
    assert ps.read_recipe("s/landscape_1.tif").terrain.path == Path("s/terrain.tif").resolve()


@pytest.mark.parametrize("line", ["-l dem.tif -o DEM.tif", "-o a.tif -o A.TIF"])
def test_names_that_differ_in_case_are_one_file_on_macos(line, monkeypatch):
    WOOD.save("t.json")
    raster("dem.tif", COAST)
    monkeypatch.setattr("patchscape.io.guard.sys", type("sys", (), {"platform": "darwin"}))
    assert "Choose another name" in command(f"make t.json {line}", 1).stderr


def test_two_names_of_one_file_are_told_on_any_disk():
    WOOD.save("t.json")
    os.link(raster("dem.tif", COAST), "heights.tif")
    assert "is an input" in command("make t.json -l dem.tif -o heights.tif", 1).stderr


@pytest.mark.skipif(sys.platform != "linux", reason="It moves the cache by a variable of Linux.")
def test_numbas_cache_for_a_read_only_install_is_found(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    monkeypatch.delenv("NUMBA_CACHE_DIR", raising=False)
    script = (
        "import numba.core.caching as c; from patchscape.growth import kernels as k\n"
        "kind = getattr(c, 'UserWideCacheLocator', None) or c._UserWideCacheLocator\n"
        "print(kind(k.check_kernel, k.__file__).get_cache_path())"
    )
    theirs = subprocess.check_output([sys.executable, "-c", script], text=True).strip()
    assert Path(theirs) in kernels._cache_folders()


def test_a_slow_machine_gets_the_same_ranges_and_fixes(monkeypatch):
    def answers():
        targets = ps.Targets((200, 200), [ps.ClassTargets("forest", NP=5, PLAND=20)])
        front = FrontEnd(Controller(ps.Recipe(targets=targets, seed=1), "python"))
        assert front.draw() is None
        ends = front.ask("range", position=0, key="MESH", exact=True)["range"]
        front.set(["targets", "classes", 0, "MESH"], [100, 100])
        return ends, front.draw()

    quick = answers()
    assert "Allow 16 patches" in [fix["label"] for fix in quick[1]["fixes"]]
    monkeypatch.setattr(time, "monotonic", count(step=100).__next__)
    assert answers() == quick
    assert quick[0] is not None


def test_a_conflict_shows_while_its_explanation_goes_on(monkeypatch):
    for name, value in (("SOLVING", (0.002,)), ("FIRST_SLICE", 0), ("LATER_SLICE", 0)):
        monkeypatch.setattr(controller, name, value)
    front = FrontEnd(Controller(ps.Recipe(targets=WOOD.replace_class(0, MESH=1)), "python"))
    reply = front.ask("draw", state=front.state, revision=0)
    assert (reply["problem"]["fixes"], reply["progress"]["label"]) == ([], "Looking for fixes")
    assert len(front.draw()["fixes"]) == 2  # so many patches as that MESH needs find no room


def test_the_library_says_when_an_explanation_was_cut_short(monkeypatch):
    monkeypatch.setattr(time, "monotonic", count().__next__)
    with pytest.raises(ps.InfeasibleError, match="Time ran out while this was explained"):
        ps.solve(WOOD.replace_class(0, MESH=1), time_limit=3, progress=False)
