import os
import shutil
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import psutil
import pytest
from click.testing import CliRunner
from distributed import LocalCluster
from helpers import stoppable, thorough

import patchscape as ps
from patchscape.cli import main

TARGETS = ps.Targets((90, 90), [ps.ClassTargets("=forêt,\n1", NP=6, PLAND=30)])
COUNT = 123


def files(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def rows(folder):
    return len(list(folder.glob("*.tif")))


def wait_for(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.005)


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    TARGETS.save(path := tmp_path_factory.mktemp("series") / "targets.json")
    return path


def command(source, folder, *more):
    return [
        sys.executable, "-m", "patchscape", "series", source, "-o", folder, "--replicates", "3",
        "--vary", "terrain_dependency=0:1:0.025", "--kernel", "python", *more,
    ]  # fmt: skip


@pytest.fixture(scope="module")
def undisturbed(source):
    folder = source.parent / "whole"
    subprocess.run(command(source, folder, "--seed", "7", "--workers", "1"), check=True)
    assert ps.read_series(folder).counts() == {"ok": COUNT}
    return files(folder)


@pytest.mark.parametrize("stop", [signal.SIGKILL, thorough(signal.SIGINT)])
def test_a_killed_series_resumes_and_leaves_no_worker(source, undisturbed, tmp_path, stop):
    with stoppable(command(source, tmp_path, "--seed", "7", "--workers", "2")) as run:
        wait_for(lambda: rows(tmp_path) >= 5)
        workers = psutil.Process(run.pid).children()
        run.send_signal(stop)
        run.wait(120)
    assert len(workers) >= 2
    wait_for(lambda: not any(w.is_running() and w.status() != "zombie" for w in workers))
    assert rows(tmp_path) < COUNT
    first = (tmp_path / "landscape_001.tif").stat().st_mtime_ns
    subprocess.run(command(source, tmp_path), check=True)  # the seed is the folder's
    assert files(tmp_path) == undisturbed
    assert (tmp_path / "landscape_001.tif").stat().st_mtime_ns == first


@pytest.mark.parametrize("room", [200, 1000, 4000])  # ends in the plan, a raster, the table
def test_a_full_disk_loses_nothing(source, undisturbed, tmp_path, room):
    resource = pytest.importorskip("resource")
    line = command(source, tmp_path, "--seed", "7", "--workers", "1")
    full = subprocess.run(
        line, capture_output=True, text=True,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (room, room)),
    )  # fmt: skip
    assert (full.returncode, full.stderr[:19]) == (1, "Error: Cannot write")
    for name, content in files(tmp_path).items():
        assert (
            content == undisturbed[name] or content == undisturbed[name][: content.rfind(b"\n") + 1]
        )
    subprocess.run(line, check=True)
    assert files(tmp_path) == undisturbed


def test_damage_is_mended_and_edits_are_refused(source, undisturbed, tmp_path):
    for name, content in undisturbed.items():
        (tmp_path / name).write_bytes(content)
    (tmp_path / "landscape_007.tif").unlink()
    (tmp_path / "landscape_050.tif").write_bytes(b"")
    (tmp_path / ".0123456789ab.partial").write_bytes(b"II")
    (tmp_path / "table.csv").write_bytes(undisturbed["table.csv"][:-150])
    series = ps.read_series(tmp_path).series
    series.run(tmp_path, workers=1)
    assert files(tmp_path) == undisturbed
    edited = undisturbed["table.csv"].replace(b"\n3,", b"\nthree,")
    (tmp_path / "table.csv").write_bytes(edited)
    with pytest.raises(ps.InputError, match="Row 3 is not that of landscape 3"):
        series.run(tmp_path)
    assert (tmp_path / "table.csv").read_bytes() == edited


@pytest.mark.filterwarnings("ignore::ResourceWarning", "ignore::DeprecationWarning")
@pytest.mark.thorough
def test_a_dask_cluster_that_loses_a_worker_gives_the_same_files(source, undisturbed, tmp_path):
    with LocalCluster(
        n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address="127.0.0.1:0"
    ) as cluster:
        victim = cluster.workers[0].pid
        line = command(source, tmp_path, "--seed", "7", "--scheduler", cluster.scheduler_address)
        with subprocess.Popen(line) as run:
            wait_for(lambda: rows(tmp_path) >= 3)
            os.kill(victim, signal.SIGKILL)
            done_by_then = rows(tmp_path)
        assert any("remove-worker" in str(e) for e in cluster.scheduler.get_events().values())
    assert (run.returncode, done_by_then < COUNT) == (0, True)
    assert files(tmp_path) == undisturbed


def test_a_script_needs_no_main_guard(source, tmp_path):
    script = (
        f"import patchscape as ps\nps.Series({str(source)!r}, replicates=4).run('out', workers=2)"
    )
    (tmp_path / "script.py").write_text(script)
    result = subprocess.run([sys.executable, "script.py"], cwd=tmp_path, capture_output=True)
    assert (result.stderr, rows(tmp_path / "out")) == (b"", 4)


def test_any_executor_will_do_and_the_folder_holds_its_terrain(tmp_path):
    recipe = ps.Recipe(targets=TARGETS, terrain=ps.models.perlin((90, 90), rng=1), seed=1)
    series = ps.Series(recipe, replicates=12)
    with ThreadPoolExecutor(3) as executor:
        series.run(tmp_path / "a", executor=executor)
    series.run(tmp_path / "b", workers=1, kernel="numba")
    assert files(tmp_path / "a") == files(tmp_path / "b")
    shutil.move(tmp_path / "a", moved := tmp_path / "c")
    again = ps.read_recipe(moved / "landscape_01.tif").run()
    assert np.array_equal(again.array, recipe.run().array)


def test_another_series_other_files_and_a_second_run_are_refused(tmp_path):
    ps.Series(TARGETS, replicates=2, rng=1).run(folder := tmp_path / "a", workers=1)
    before = files(folder)
    with pytest.raises(ps.InputError, match="a different series: it differs in seed, replicates"):
        ps.Series(TARGETS, replicates=3, rng=2).run(folder)
    assert files(folder) == before
    with pytest.raises(ps.InputError, match="holds a, but no series"):
        ps.Series(TARGETS).run(tmp_path)

    class Intruder:
        def submit(self, job, number):
            job.series.run(tmp_path / "b")

    with pytest.raises(ps.PatchscapeError, match="Another run is writing"):
        ps.Series(TARGETS).run(tmp_path / "b", executor=Intruder())


def test_a_landscape_that_ran_out_of_time_is_tried_again(tmp_path):
    series = ps.Series(TARGETS.replace_class(0, MESH=(200, 201)), replicates=2, rng=1)
    assert series.run(tmp_path, workers=1, time_limit=0).counts() == {"time_limit": 2}
    assert series.run(tmp_path, workers=1).counts() == {"ok": 2}


def test_work_is_handed_out_a_bounded_way_ahead(tmp_path):
    ahead = []

    class Watched(ThreadPoolExecutor):
        def submit(self, job, number):
            ahead.append(number)
            if rows(tmp_path):
                raise RuntimeError("enough")
            return super().submit(job, number)

    with Watched(1) as executor, pytest.raises(ps.PatchscapeError, match="again to resume"):
        ps.Series(TARGETS, replicates=10**7).run(tmp_path, executor=executor)
    assert len(ahead) == 1025


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["-o", "out", "--scheduler", "nonsense://x"], "is not a scheduler's address"),
        (["-o", __file__], "needs a folder"),
    ],
)
def test_a_wrong_scheduler_or_folder_is_named(source, options, message):
    result = CliRunner().invoke(main, ["series", str(source), *options])
    assert (result.exit_code, message in result.stderr) == (1, True)
