"""Seeds that grow into diamonds."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from ..georeference import Georeference
from ..support.parameters import Number
from ..support.references import citing
from ..support.streams import Rng
from ..surfaces.declaration import Model, declared
from ..surfaces.scaling import Surface
from ._chance import stream_of, uniforms
from ._classify import classify

if TYPE_CHECKING:
    from ..landscape import Landscape


@declared(
    "Seed expansion",
    has_plateaus=True,
    classes=("non-habitat", "habitat"),
    source="The method of the blog post {Blog2017}.",
    probability=Number("Seed probability", 0, 1, 0.0001, end=0.005),
    expansions=Number("Expansions", 0, 1_000_000, 1, end=40),
)
def seed_expansion(
    shape: Sequence[int],
    probability: float = 0.0002,
    expansions: int = 16,
    *,
    mask: Any = None,
    rng: Rng = None,
) -> Surface:
    """Random seeds of habitat (1) grow into diamonds.

    Each expansion is a maximum filter with a 5 x 5 diamond, so the habitat is every cell within
    the Manhattan distance 2 * `expansions` of a seed.

    Parameters
    ----------
    probability
        The probability that a cell is a seed.
    expansions
        The number of times that the habitat grows, by 2 cells each time.

    Examples
    --------
    >>> from patchscape import models
    >>> surface = models.seed_expansion((50, 50), probability=0.002, expansions=2, rng=1)
    >>> int(surface.sum())  # the cells of habitat
    223
    """
    reach = 2 * expansions
    is_seed = uniforms(stream_of(rng, 0), *shape) < probability
    gaps = np.where(is_seed, 0, reach + 1).astype(np.int32)
    for _ in range(2):  # along the rows, and then along the columns
        at = np.arange(gaps.shape[1], dtype=np.int32)
        forward = np.minimum.accumulate(gaps - at, axis=1) + at
        backward = np.minimum.accumulate((gaps + at)[:, ::-1], axis=1)[:, ::-1] - at
        gaps = np.ascontiguousarray(np.minimum(forward, backward).T)
    return (gaps <= reach).astype(np.float32)


@citing("The map of the blog post {Blog2017}.")
def seed_expansion_map(
    shape: Sequence[int] = (1000, 1000),
    probability: float = 0.0002,
    expansions: int = 16,
    *,
    rng: Rng = None,
) -> Landscape:
    """Seed expansion as a landscape of 1 m cells, centred on (0, 0) in UTM zone 16, NAD83.

    Parameters
    ----------
    shape : (int, int), default (1000, 1000)
        The numbers of rows and columns, each at least 1.
    probability : float, default 0.0002
        The probability that a cell is a seed, from 0 to 1.
    expansions : int, default 16
        The number of times that the habitat grows, by 2 cells each time. It may be 0.
    rng : int or numpy.random.Generator, optional
        The seed of the random numbers. Without one, a new seed is drawn.

    Returns
    -------
    Landscape
        It has the classes "non-habitat" (0) and "habitat" (1).

    Examples
    --------
    >>> from patchscape import models
    >>> landscape = models.seed_expansion_map((50, 50), probability=0.002, expansions=2, rng=1)
    >>> landscape.names, int(landscape.array.sum())
    (('non-habitat', 'habitat'), 223)
    """
    model = Model("seed_expansion", probability=probability, expansions=expansions)
    where = Georeference(resolution=1, crs="EPSG:26916").centred(shape)
    return classify(model, shape=shape, georeference=where, rng=rng)
