"""Exercise 4: the share at which scattered habitat connects."""

from __future__ import annotations

from ...models import Model
from ...proportions import Proportions
from ...recipe import Recipe
from ..presets import Preset
from .parts import HECTARES, SHAPE, choice, in_steps, prediction, right, wrong


def _scattered(connectivity: int) -> Recipe:
    shares = Proportions(SHAPE, {"habitat": 30}, matrix=70)
    options = {"terrain": Model("random"), "georeference": HECTARES, "seed": 1}
    return Recipe(proportions=shares, connectivity=connectivity, **options)  # type: ignore[arg-type]


def lesson() -> Preset:
    slider = {"spans": {"habitat.weight": [30, 80]}, "layer": "largest"}
    crossing = {"shown": ["habitat.weight"], "metrics": ["PLAND", "LPI", "SPANNING"], **slider}
    return in_steps(
        "Exercise 4: The percolation threshold",
        "Where scattered habitat suddenly connects.",
        _scattered(4),
        {
            "title": "Cross the map",
            "text": "Add habitat until one patch **spans the map**, with no more than 62%.",
            "prediction": prediction(
                "Cells of habitat lie at random, and join only by their sides. At what share will "
                "one patch first reach from side to side?",
                "About 40%", "About 50%", "About 60%", "About 70%",
            ),
            **crossing,
            "goal": [{"metric": "SPANNING", "min": 1}, {"metric": "PLAND", "max": 62}],
            "hints": ["Watch the dark patch. It changes colour once it spans the map."],
            "ending": "For long the largest patch hardly grew, and then it leapt.",
        },
        {
            "title": "See the leap",
            "text": "Press **Sweep** to plot the largest patch against the share of habitat.",
            "shown": ["habitat.weight", "sweep"],
            **slider,
            "metrics": ["LPI", "SWEEPS"],
            "goal": [{"metric": "SWEEPS", "min": 1}],
            "question": {
                "text": "At about what share, in per cent, is the curve steepest?",
                "number": [55, 65],
                "feedback": "On an endless grid, this *percolation threshold* is 59.3%.",
            },
            "hints": ["Click a point of the curve to see its map."],
        },
        {
            "title": "A bolder animal",
            "recipe": _scattered(8),
            "text": "This animal crosses corners too. Let it span the map with **45% or less**.",
            **crossing,
            "goal": [{"metric": "SPANNING", "min": 1}, {"metric": "PLAND", "max": 45}],
            "question": choice(
                "Is 59% a rule for real landscapes?",
                wrong("Yes, for any species", "You have just crossed the map with far less."),
                right("No", "The threshold moves with the species, and with how habitat clumps."),
            ),
        },
    )  # fmt: skip
