"""`null_landscape`: a null model's recipe made from arguments, and run."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from ..io.reading import RasterLike
from ..landscape import Landscape
from ..options import GrowthOptions, TerrainOptions, with_help_on
from ..recipe import Recipe
from ..support.help_text import with_help
from ..support.notices import warn
from ..support.references import citing
from ..support.streams import Rng, to_seed
from .model import BACKGROUND_HELP, HELP, KEEP_HELP, NULL_OPTIONS, NullModel

TERRAIN_HELP = """terrain : path, array, masked array, rasterio dataset or models.Model, optional
    What the patches follow with "areas" and "edge", such as the real map's elevation. By default
    each null map has a random terrain of its own. The next four options are for those two."""


@citing(
    'The null model "amount" is the neutral model of {Gardner1987}, with an exact count. '
    'The null model "areas" follows {JusteauAllaire2022}.'
)
@with_help(real=HELP, keep=KEEP_HELP, background=BACKGROUND_HELP, terrain=TERRAIN_HELP)
@with_help_on(NULL_OPTIONS)
def null_landscape(
    real: RasterLike,
    classes: str | int | Sequence[str | int],
    keep: str = "areas",
    *,
    rng: Rng = None,
    background: str | int | None = None,
    terrain: RasterLike | None = None,
    terrain_dependency: float = GrowthOptions.terrain_dependency,
    roughness: float = TerrainOptions.roughness,
    invert_terrain: bool = TerrainOptions.invert_terrain,
    resample_terrain: bool = TerrainOptions.resample_terrain,
    kernel: str = "auto",
    time_limit: float | None = 60,
    progress: bool = True,
) -> Landscape:
    """Place some classes of a real map by chance, and keep as much of them as you choose.

    Parameters
    ----------
    <real>
    <keep>
    rng : int or numpy.random.Generator, optional
        The seed. Without one, a seed is drawn and kept as the landscape's `seed`.
    <background>
    <terrain>
    <options>
    kernel : {"auto", "python", "numba", "wasm"}
        All give the same cells, and "auto" takes the quickest. "wasm" runs only in a browser.
    time_limit : float or None
        In seconds, for meeting the edge. It decides whether there is a landscape, but never which.
    progress : bool
        Show a bar during long work, on a terminal or in a notebook.

    Returns
    -------
    Landscape
        It has the real map's classes, mask and place. A patch that fits nowhere else stays where
        it is: `stayed` gives the share of each class that did, and `notes` says what is kept.

    Raises
    ------
    NotReachedError
        The real edge was not reached. The error holds the closest landscape.

    Warns
    -----
    PatchscapeWarning
        A class was taken as the background, there is little room, or most of a class stayed.

    Examples
    --------
    >>> import patchscape as ps
    >>> real = ps.generate(ps.Targets((60, 60), [ps.ClassTargets("forest", NP=5, PLAND=15)]), rng=1)
    >>> null = ps.null_landscape(real, "forest", keep="shapes", rng=1)
    >>> null.structure["forest"].areas == real.structure["forest"].areas
    True
    >>> null.stayed
    {'forest': 0.0}
    """
    arguments = locals()
    model = NullModel(real, classes, keep, background=background)
    recipe = Recipe(
        null_model=model,
        terrain=terrain,
        seed=to_seed(rng),
        **{name: arguments[name] for name in NULL_OPTIONS},
    )
    landscape = recipe.run(kernel=kernel, time_limit=time_limit, progress=progress)
    warn_if_most_stayed(model.keep, landscape.stayed)
    return landscape


def warn_if_most_stayed(rung: str, shares: Mapping[str, float]) -> None:
    for name, share in shares.items():
        if rung != "amount" and share > 0.5:
            warn(
                f'With keep="{rung}", {share:.0%} of {name} is in patches that fit nowhere else, '
                "and so stayed where they are. Only the rest is placed by chance."
            )
