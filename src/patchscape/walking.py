"""Walkers on a correlated random walk, and the share of them that reach another patch."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cache
from typing import TYPE_CHECKING, Any

import numpy as np

from .errors import InputError
from .io.reading import RasterLike
from .metrics.cover import read_cover
from .metrics.patch_maps import NumberedPatches
from .support import checks
from .support.limits import MAX_WALKED_STEPS, MAX_WALKERS
from .support.nodata import NODATA
from .support.references import citing
from .support.streams import Purpose, Rng, derive, draws, draws_at, to_seed
from .table import Table

if TYPE_CHECKING:
    from numpy.typing import NDArray

FATES = ("walking", "arrived", "died")
_WALKING, _ARRIVED, _DIED = range(3)
_DIRECTION_BITS = 12


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Walks:
    """What became of the walkers that `walk` released.

    Parameters
    ----------
    paths, fates, steps, homes, destinations, seed : see below
        They are kept as attributes. You do not call this class yourself.

    Attributes
    ----------
    paths : numpy.ndarray of float32
        For each walker and each step from 0, its row and its column, where the middle of the first
        cell is (0.5, 0.5). A walker that has arrived or died stays where it was then.
    fates : numpy.ndarray of str
        For each walker: "arrived" in another patch, "died", or still "walking" at the end.
    steps : numpy.ndarray of int
        How many steps each took.
    homes, destinations : numpy.ndarray of int
        The `patch_ids` of the patch that each started in, and of the one that it reached, or 0.
    seed : int
        The seed that gives the same walks again.

    Examples
    --------
    >>> import patchscape as ps
    >>> walks = ps.walk([[1, 0, 1]], 1, walkers=10, matrix_mortality=0, rng=1)
    >>> walks.arrived, walks.paths.shape
    (1.0, (10, 301, 2))
    """

    paths: NDArray[np.float32]
    fates: NDArray[np.str_]
    steps: NDArray[np.int64]
    homes: NDArray[np.int32]
    destinations: NDArray[np.int32]
    seed: int

    def __repr__(self) -> str:
        return f"<Walks of {len(self.fates):,}; {self.arrived:.1%} arrived; seed {self.seed}>"

    @property
    def arrived(self) -> float:
        """The share of the walkers that reached another patch, from 0 to 1."""
        return float((self.fates == FATES[_ARRIVED]).mean())

    def table(self) -> Table:
        """List the walkers.

        Returns
        -------
        Table
            A row for each, with the columns fate, steps, home and destination.
        """
        columns = self.fates, self.steps, self.homes, self.destinations
        return Table(dict(zip(("fate", "steps", "home", "destination"), columns, strict=True)))


@citing("The correlated random walk is as in {Kareiva1983}.")
def walk(
    landscape: RasterLike,
    classes: Any = None,
    *,
    walkers: int = 200,
    steps: int = 300,
    persistence: float = 0.8,
    matrix_mortality: float = 0.02,
    habitat_mortality: float = 0,
    rng: Rng = None,
) -> Walks:
    """Release walkers in the habitat, and count those that reach another patch.

    Each starts at the middle of a random cell of habitat, with a random heading. A step is one cell
    long, and turns by an angle from a wrapped Cauchy distribution. A walker neither sees habitat
    nor prefers it. At the border of the map, and at nodata, it stays and turns round.

    Parameters
    ----------
    landscape : Landscape or raster
        Its connectivity says what a patch is.
    classes : str, int or a sequence of those, optional
        The habitat, by name or by number. By default it is every class but the matrix. Patches of
        two classes are two patches, even if they touch. All other land counts as matrix.
    walkers : int, default 200
        How many to release. The first ones walk the same ways however many follow.
    steps : int, default 300
        The most steps that each takes.
    persistence : float, default 0.8
        The mean cosine of a turn: 0 for no memory of the heading, and up to 1 for a straight line.
    matrix_mortality : float, default 0.02
        The chance of dying at each step that ends outside the habitat.
    habitat_mortality : float, default 0
        That chance in the walker's own patch.
    rng : int or numpy.random.Generator, optional
        The seed. Without one, a seed is drawn and kept in the result.

    Returns
    -------
    Walks
        With the share that `arrived`, and each walker's fate and path.

    Examples
    --------
    >>> import patchscape as ps
    >>> forest = ps.ClassTargets("forest", NP=9, PLAND=20)
    >>> landscape = ps.generate(ps.Targets((80, 80), [forest]), rng=1)
    >>> safe, harsh = (ps.walk(landscape, matrix_mortality=m, rng=1) for m in (0.01, 0.2))
    >>> safe.arrived > harsh.arrived
    True
    """
    count, length = checks.whole(walkers, "walkers", 1), checks.whole(steps, "steps", 1)
    if count * length > MAX_WALKED_STEPS:
        raise InputError(
            f"{count:,} walkers of {length:,} steps are too many: the limit is "
            f"{MAX_WALKED_STEPS:,} steps in all. Release them in several calls, with other seeds."
        )
    if count > MAX_WALKERS:
        raise InputError(
            f"{count:,} walkers are too many: the limit is {MAX_WALKERS:,}. "
            "Release them in several calls, with other seeds."
        )
    turning = checks.number(persistence, "persistence", 0, 1)
    risks = (
        checks.number(matrix_mortality, "matrix_mortality", 0, 1),
        checks.number(habitat_mortality, "habitat_mortality", 0, 1),
    )
    ids = NumberedPatches(read_cover(landscape), classes, None).as_map()
    if not (ids > 0).any():
        raise InputError("The map has no habitat to release walkers in.")
    try:
        return _walked(ids, count, length, turning, risks, to_seed(rng))
    except MemoryError:
        raise InputError(
            f"Memory ran out for {count:,} walkers of {length:,} steps. "
            "Release them in several calls, with other seeds."
        ) from None


@cache
def _directions() -> NDArray[np.float64]:
    """Evenly spaced points on a circle. Sines differ between platforms, but square roots do not."""
    x, y = np.array([1.0, 0.0, -1.0, 0.0]), np.array([0.0, 1.0, 0.0, -1.0])
    while len(x) < 1 << _DIRECTION_BITS:
        between = x + np.roll(x, -1), y + np.roll(y, -1)
        size = math.sqrt(between[0][0] * between[0][0] + between[1][0] * between[1][0])
        x, y = (
            np.stack([old, new / size], 1).ravel() for old, new in zip((x, y), between, strict=True)
        )
    return np.stack([x, y])


def _turned(heading: NDArray[Any], even: NDArray[Any], persistence: float) -> NDArray[Any]:
    """A Möbius map takes an even direction u to (u + p) / (1 + pu), which is wrapped Cauchy."""
    if persistence == 1:
        return heading
    square = persistence * persistence
    below = 1 + square + 2 * persistence * even[0]
    cos, sin = ((1 + square) * even[0] + 2 * persistence) / below, (1 - square) * even[1] / below
    return np.stack([heading[0] * cos - heading[1] * sin, heading[0] * sin + heading[1] * cos])


def _walked(
    ids: NDArray[np.int32],
    count: int,
    length: int,
    turning: float,
    risks: tuple[float, float],
    seed: int,
) -> Walks:
    streams = draws(derive(seed, Purpose.WALKS), 0, count)

    def drawn(number: int) -> tuple[NDArray[Any], NDArray[Any]]:
        """For each walker: a direction, and a number from 0 to 1."""
        bits = draws_at(streams, np.full(count, number, np.uint64))
        which = (bits & np.uint64((1 << _DIRECTION_BITS) - 1)).astype(np.intp)
        return _directions()[:, which], (bits >> np.uint64(_DIRECTION_BITS)) / 2.0 ** (
            64 - _DIRECTION_BITS
        )

    heading, chances = drawn(0)
    habitat = np.flatnonzero(ids > 0)
    starts = habitat[(chances * len(habitat)).astype(np.intp)]
    place, homes = np.stack(np.divmod(starts, ids.shape[1])) + 0.5, ids.flat[starts]
    bordered = np.pad(ids, 2, constant_values=NODATA)
    paths = np.empty((count, length + 1, 2), np.float32)
    paths[:, 0] = place.T
    fates, taken, reached = (
        np.zeros(count, np.intp),
        np.zeros(count, np.int64),
        np.zeros_like(homes),
    )
    for step in range(1, length + 1):
        even, chances = drawn(step)
        heading, is_going = _turned(heading, even, turning), fates == _WALKING
        if not is_going.any():
            paths[:, step:] = paths[:, step - 1 : step]
            break
        (row, col), (next_row, next_col) = (
            (p + 2).astype(np.intp) for p in (place, place + heading)
        )
        is_blocked = bordered[next_row, next_col] == NODATA
        # Two cells of nodata that touch at a corner leave no way between them.
        is_blocked |= (bordered[row, next_col] == NODATA) & (bordered[next_row, col] == NODATA)
        place += heading * (is_going & ~is_blocked)
        heading = np.where(is_blocked, -heading, heading)
        here = bordered[tuple((place + 2).astype(np.intp))]
        fates[is_going & (chances < np.where(here > 0, risks[1], risks[0]))] = _DIED
        has_come = is_going & (here > 0) & (here != homes)
        fates[has_come], reached[has_come] = _ARRIVED, here[has_come]
        taken += is_going
        paths[:, step] = place.T
    return Walks(
        paths=paths,
        fates=np.array(FATES)[fates],
        steps=taken,
        homes=homes,
        destinations=reached,
        seed=seed,
    )
