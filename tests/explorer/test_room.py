"""What the explorer offers can be placed, and is said in numbers that a student can read."""

import re

import pytest
from front_end import FrontEnd
from hypothesis import given, settings
from hypothesis import strategies as st

import patchscape as ps
from patchscape.explorer import Controller


def front_on(options=(), **targets):
    targets = ps.Targets((80, 80), [ps.ClassTargets("forest", **targets)])
    return FrontEnd(Controller(ps.Recipe(targets=targets, seed=1, **dict(options)), "numba"))


@settings(max_examples=settings.default.max_examples // 3)
@given(
    st.integers(1, 6),
    st.sampled_from([4, 8]),
    st.integers(2, 60),
    st.integers(1, 30),
    st.booleans(),
)
def test_the_end_of_the_green_track_can_be_placed(distance, connectivity, share, count, solid):
    options = {"min_distance": distance, "connectivity": connectivity, "solid": solid}
    for key in ("NP", "PLAND"):
        front = front_on(options, NP=count, PLAND=share)
        if (ends := front.ask("range", position=0, key=key, exact=True)["range"]) is not None:
            front.set(["targets", "classes", 0, key], [ends[1]] * 2)
            assert front.draw() is None


@pytest.mark.parametrize(
    "targets",
    [
        {"NP": 10, "PLAND": 25, "MESH": 900},
        {"NP": 10, "PLAND": 25, "MESH": 0.3},
        {"NP": 7, "PLAND": 25, "MESH": (1, 20)},
        {"NP": 3, "PLAND": 25, "DIVI": 0.999},
        {"NP": 9000, "PLAND": 20},
    ],
    ids=str,
)
def test_each_fix_gives_a_map_and_has_round_numbers(targets):
    problem = front_on(**targets).draw()
    assert problem["title"] == "These targets conflict"
    assert bool(problem["fixes"]) == (targets["NP"] < 9000)
    for text in (problem["reason"], *(fix["label"] for fix in problem["fixes"])):
        assert not re.search(r"[1-9][\d,]*\.\d{4}", text)
    for fix in problem["fixes"]:
        assert front_on(**targets).apply(fix) is None, fix["label"]


def test_a_value_that_meets_its_target_is_shown_in_short():
    (front := front_on(PLAND=5.004)).draw()
    assert [(row["target"], row["reached"]) for row in front.frame["evidence"]] == [("5.004", "5")]
    (front := front_on(CA=321, NP=1, MESH=(16, 17))).draw()
    assert front.frame["evidence"][-1]["reached"] == "16.1"
