import pickle
import subprocess
import sys
from types import SimpleNamespace

import numpy as np
import pytest
from numba.core import event

import patchscape as ps
from patchscape.growth import compiled_tools
from patchscape.pipeline.arranging import Clock
from patchscape.support import stopwatch
from patchscape.support.progress import finished


def test_the_error_names_the_patch_and_what_to_change():
    classes = [ps.ClassStructure("grass", [4]), ps.ClassStructure("forest", [9, 8, 7])]
    with pytest.raises(ps.PlacementError) as caught:
        ps.generate(ps.Structure((8, 8), classes), min_distance=20, max_try=5, rng=1)
    error = pickle.loads(pickle.dumps(caught.value))
    assert (error.class_index, error.class_name, error.patch) == (1, "forest", 1)
    assert (error.area, error.attempts) == (8, 5)
    assert str(error).startswith("forest: patch 2 of 3 (8 cells) found no room")
    assert "lower the minimum distance (now 20)" in str(error)


@pytest.mark.parametrize(
    ("patches", "reason"),
    [
        (ps.ClassStructure("a", [51]), "largest connected part of the mask has 50 cells"),
        (ps.ClassStructure("a", [36], is_square=True), "no square of side 6"),
    ],
)
def test_a_patch_that_can_never_fit_is_not_retried(patches, reason):
    mask = np.ones((10, 10), bool)
    mask[4] = False
    with pytest.raises(ps.PlacementError, match=reason) as caught:
        ps.generate(ps.Structure(classes=[patches], mask=mask), rng=1)
    assert caught.value.attempts == 1


def test_a_restart_rescues_a_crowded_landscape():
    structure = ps.Structure((1, 12), [ps.ClassStructure("a", [5, 5])])
    landscapes = [ps.generate(structure, rng=seed, repair=False) for seed in range(8)]
    assert max(landscape.attempts for landscape in landscapes) > 1
    assert all(each.array.tolist() == [[0] * 5 + [-1] * 2 + [0] * 5] for each in landscapes)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"terrain_dependency": 1.5}, "terrain_dependency must be between 0 and 1, but is 1.5"),
        ({"min_distance": 0}, "min_distance must be at least 1"),
        ({"min_distance": 3, "max_distance": 2}, "max_distance.* must be at least 3"),
        ({"connectivity": 6}, "connectivity must be 4 or 8"),
        ({"roughness": float("nan")}, "roughness must be a finite number"),
        ({"kernel": "nubma"}, "did you mean numba"),
        ({"rng": -1}, "The seed must be between"),
        ({"terrain": np.zeros((5, 4))}, "terrain is 5 x 4 cells, but the landscape is 4 x 5"),
        ({"terrain": np.zeros(20)}, "needs rows and columns"),
        ({"terrain": [["a"]]}, "must hold real numbers"),
    ],
)
def test_bad_options_are_named(options, message):
    with pytest.raises(ps.InputError, match=message):
        ps.generate(ps.Structure((4, 5), [ps.ClassStructure("a", [2])]), **options)


def run(code):
    setup = "import sys, patchscape as ps\n"
    setup += "make = lambda n, **k: ps.generate(ps.Structure((n, n), [ps.ClassStructure('a', "
    setup += "[n * n // 3])]), rng=1, **k).kernel\n"
    return subprocess.run([sys.executable, "-c", setup + code], capture_output=True, text=True)


def test_auto_spares_a_small_job_the_imports_and_gives_a_large_one_to_numba():
    heavy = "{'numba', 'rasterio', 'anywidget', 'click', 'tqdm', 'scipy'}"
    result = run(f"print(make(100), {heavy} & set(sys.modules), make(4000), make(100))")
    assert result.stdout == "python set() numba numba\n"
    assert result.stderr == ""


def test_without_numba_auto_uses_python_and_asking_for_it_says_what_to_install():
    result = run("sys.modules['numba'] = None; print(make(1300)); make(10, kernel='numba')")
    assert result.stdout == "python\n"
    assert "Install the [fast] extra" in result.stderr


def test_compiling_does_not_count_against_the_time_limit():
    def work():
        compiled_tools.numba.njit(lambda x: x + 1)(1)
        yield 0.5

    # On this clock an hour passes with each pass of the compiler, and no time otherwise.
    with event.install_recorder("numba:run_pass") as passes, pytest.MonkeyPatch.context() as patch:
        patch.setattr(
            stopwatch, "time", SimpleNamespace(monotonic=lambda: 3600 * len(passes.buffer))
        )
        patch.setattr(stopwatch, "_pauses", stopwatch._Pauses())
        assert finished(Clock(60).timed("", work()))
        assert passes.buffer
