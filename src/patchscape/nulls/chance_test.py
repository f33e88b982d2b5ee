"""`null_test`: a series of null maps, and the same measurements on the real one."""

from __future__ import annotations

import tempfile
from collections.abc import Callable, Sequence
from concurrent.futures import Executor
from contextlib import nullcontext
from typing import Any

from ..errors import InputError
from ..io.files import PathLike, as_path
from ..io.reading import RasterLike
from ..landscape import Landscape
from ..options import GrowthOptions, TerrainOptions, with_help_on
from ..recipe import Recipe, exact_copy
from ..series import Series
from ..series.function_file import check_same_function
from ..series.outputs import OwnFunction
from ..series.plan import base_recipe, with_base_recipe
from ..series.work import OK, SeriesJob
from ..support import checks
from ..support.help_text import with_help
from ..support.limits import MAX_SERIES
from ..support.notices import reworded, warn
from ..support.references import citing
from ..support.streams import Rng, to_seed
from .measured import USUAL_METRICS, Observation, joined, observations, series_metrics
from .model import (
    BACKGROUND_HELP,
    GROWN,
    HELP,
    NULL_OPTIONS,
    RUNGS,
    NullModel,
    named_values,
    on_rung,
)
from .result import NullTest, mean_stayed, result_of
from .single_map import TERRAIN_HELP, warn_if_most_stayed
from .statistics import is_blurred

Function = Callable[[Landscape], Any]


@citing("Each one-sided p counts the real map among the null ones, as in {Phipson2010}.")
@with_help(real=HELP, background=BACKGROUND_HELP, terrain=TERRAIN_HELP)
@with_help_on(NULL_OPTIONS)
def null_test(
    real: RasterLike,
    classes: str | int | Sequence[str | int],
    metrics: Sequence[str | Function] | str | Function | None = None,
    *,
    keep: str | Sequence[str] = tuple(RUNGS),
    n: int = 99,
    rng: Rng = None,
    function: Function | None = None,
    background: str | int | None = None,
    terrain: RasterLike | None = None,
    terrain_dependency: float = GrowthOptions.terrain_dependency,
    roughness: float = TerrainOptions.roughness,
    invert_terrain: bool = TerrainOptions.invert_terrain,
    resample_terrain: bool = TerrainOptions.resample_terrain,
    units: str = "cells",
    dispersal_distance: float | str | None = None,
    dispersal_probability: float = 0.5,
    between: str = "centroid",
    edge_depth: float | str | None = None,
    folder: PathLike | None = None,
    formats: Sequence[str] | str = (),
    workers: int | None = None,
    executor: Executor | None = None,
    kernel: str = "auto",
    time_limit: float | None = 60,
    progress: bool = True,
) -> NullTest:
    """Compare a real map with many null maps, under null models that keep ever more of it.

    The first under which the real value is no longer extreme says what is enough to explain it.

    Parameters
    ----------
    <real>
    metrics : str, callable or a sequence of those, optional
        Keys of `METRICS`. "ED" is measured on each of the `classes`, "water.ED" on that class, and
        "landscape.ED" on the whole landscape. A callable is taken as for `function`. Without
        either argument, they are MESH, ED, TCA and ENN_MN.
    keep : str or sequence of str, default ("amount", "areas", "edge", "shapes")
        The null models, which `null_landscape` describes.
    n : int, default 99
        The null maps for each null model, 1 or more. The least two-sided p is 2 / (n + 1).
    rng : int or numpy.random.Generator, optional
        The seed. Without one, a seed is drawn, or taken from the folder that is being resumed.
    function : callable, optional
        Your own measure, such as a simulation. It is given the real `Landscape` and each null one,
        and returns a number or a dict of numbers.
    <background>
    <terrain>
    <options>
    units : {"cells", "fragstats"}, default "cells"
        Whether the metrics are counted in cells, or in hectares and metres. Either way, patches
        have the real map's connectivity.
    dispersal_distance : float or str, optional
        For PC and IIC, as in `measure`. Without it, maps cannot be compared by those.
    dispersal_probability : float, default 0.5
        For PC, the probability of dispersal over that distance.
    between : {"centroid", "edge"}, default "centroid"
        What PC and IIC measure distances between.
    edge_depth : float or str, optional
        For the metrics of core area, as in `measure`. By default it is one cell.
    folder : str or pathlib.Path, optional
        Keep the work in this folder, as a series. If it is cut off, the same call resumes it.
    formats : sequence of str, optional
        The rasters to write there for each null map, such as "tif", as for `Series`.
    workers : int, optional
        How many maps to make at a time. By default it is one for each processor core.
    executor : concurrent.futures.Executor, optional
        Something else to do the work, such as the ``get_executor()`` of a Dask client.
    kernel : {"auto", "python", "numba", "wasm"}
        All give the same cells, and "auto" takes the quickest.
    time_limit : float or None
        The seconds that each null map may take to meet the edge.
    progress : bool
        Show a bar during long work, on a terminal or in a notebook.

    Returns
    -------
    NullTest
        Its `table` has the result, and its `plot` draws it.

    Warns
    -----
    PatchscapeWarning
        Some null maps failed. They are counted in the table, and left out of its statistics.

    Examples
    --------
    Solid patches have less edge than shuffled cells. "shapes" holds the edge fixed.

    >>> import patchscape as ps
    >>> targets = ps.Targets((60, 60), [ps.ClassTargets("forest", NP=5, PLAND=15)])
    >>> real = ps.generate(targets, solid=True, rng=1)
    >>> test = ps.null_test(real, "forest", "ED", keep=["amount", "shapes"], n=39, rng=1, workers=1)
    >>> [(row["keep"], row["p"], row["fixed"]) for row in test.table().rows()]
    [('amount', 0.05, False), ('shapes', nan, True)]
    """
    arguments = locals()
    rungs = _rungs(keep)
    if metrics is None:
        metrics = () if function is not None else USUAL_METRICS
    listed = checks.listed(metrics)
    own = joined([*filter(callable, listed), *([] if function is None else [function])])
    if not listed and own is None:
        raise InputError("There is nothing to test. Give metrics, or a function.")
    if formats and folder is None:
        raise InputError("formats needs a folder to write the null maps into.")

    with reworded(str):  # each warning once, however many maps give it
        # If any null model grows patches, the recipe has that one, since it uses the terrain.
        first = next((rung for rung in rungs if rung in GROWN), rungs[0])
        model = NullModel(real, classes, first, background=background)
        recipe = Recipe(
            null_model=model,
            terrain=terrain,
            seed=None if rng is None else to_seed(rng),  # type: ignore[arg-type]
            **{name: arguments[name] for name in NULL_OPTIONS},
        )
        keys = [each for each in listed if not callable(each)]
        series = Series(
            recipe,
            {"keep": rungs},
            replicates=checks.whole(n, "n", 1, MAX_SERIES),
            metrics=series_metrics(keys, model.names, named_values(model)),
            units=units,
            dispersal_distance=dispersal_distance,
            dispersal_probability=dispersal_probability,
            between=between,
            edge_depth=edge_depth,
            formats=formats,
        )
        observed = observations(SeriesJob(series), model, None if own is None else OwnFunction(own))

    if folder is not None and own is not None:
        check_same_function(as_path(folder, "The folder"), OwnFunction(own))
    with tempfile.TemporaryDirectory() if folder is None else nullcontext(folder) as place:
        made = series.run(
            place,
            workers=workers,
            executor=executor,
            kernel=kernel,
            time_limit=time_limit,
            progress=progress,
            function=own,
        )
        nulls = made.table()
    if failed := [row for row in nulls.rows() if row["status"] != OK]:
        warn(
            f"{len(failed):,} of {len(series):,} null maps failed. The table counts them, and its "
            f"statistics are of the others. The first reason: {failed[0]['reason']}"
        )
    # A folder that is resumed may bring its own seed, and the rules of an earlier version.
    as_made = exact_copy(base_recipe(made.series), terrain=base_recipe(series).terrain)
    series = with_base_recipe(series, as_made)
    test = result_of(series, observed, nulls)
    for rung in rungs:
        warn_if_most_stayed(rung, mean_stayed(test, rung))
        _warn_if_blurred(on_rung(model, rung), observed)
    return test


def _warn_if_blurred(model: NullModel, observed: Sequence[Observation]) -> None:
    blurred = [f"{o.owner}.{o.metric}" for o in observed if is_blurred(model, o.key, o.position)]
    if blurred:
        warn(
            f'With keep="shapes", there is no p for {", ".join(blurred)}. Patches that the border '
            "cuts gain edge when they are moved, and that alone would make the real map extreme. "
            'Test it with keep="edge".'
        )


def _rungs(keep: Any) -> list[str]:
    rungs = [checks.choice(rung, "keep", list(RUNGS)) for rung in checks.listed(keep)]
    if not rungs or len(set(rungs)) < len(rungs):
        raise InputError(f"keep must name each null model once, but is {checks.shown(keep)}.")
    return rungs
