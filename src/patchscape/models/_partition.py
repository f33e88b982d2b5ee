"""Binary space partitioning."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from ..errors import InputError
from ..support import checks
from ..support.limits import MAX_PATCHES
from ..support.parameters import Choice, Number
from ..support.streams import Rng, Stream
from ..surfaces.declaration import Model, Nested, declared
from ..surfaces.scaling import Surface, scaled, warn_if_constant
from ._chance import stream_of, uniforms
from ._operations import as_surface

_FULL = 2**24  # a probability of 1, in the whole numbers that keep sums exact


class Node(NamedTuple):
    """A rectangle in the tree of a `Partition`.

    Parameters
    ----------
    top : int
        Its first row, counted from 0.
    left : int
        Its first column, counted from 0.
    rows : int
        Its number of rows.
    cols : int
        Its number of columns.
    parent : int or None
        The position in `Partition.nodes` of the rectangle that it is a half of. The root, which
        is the whole map, has None.
    height : int
        The number of cuts that led to it. The root has 0.

    Examples
    --------
    >>> from patchscape import models
    >>> models.binary_space_partition((40, 60), patches=9, rng=1).nodes[1]
    Node(top=0, left=0, rows=40, cols=30, parent=0, height=1)
    """

    top: int
    left: int
    rows: int
    cols: int
    parent: int | None
    height: int


@dataclass(frozen=True, eq=False)
class Partition:
    """The tree of rectangles that `binary_space_partition` returns.

    Where an array is expected, it stands for its `surface()`. It is not meant to be made by hand.

    Parameters
    ----------
    nodes : tuple of Node
        Every rectangle, whether it was cut or not. A parent comes before its halves.
    leaves : tuple of int
        The positions in `nodes` of the patches, which are the rectangles that were not cut.

    Examples
    --------
    >>> from patchscape import models
    >>> tree = models.binary_space_partition((2, 4), patches=3, rng=1)
    >>> len(tree.nodes), len(tree.leaves)
    (5, 3)
    """

    nodes: tuple[Node, ...] = field(repr=False)
    leaves: tuple[int, ...] = field(repr=False)
    _height: int | None = field(repr=False)
    _inside: Any = field(repr=False)
    _stream: int = field(repr=False)

    def _painted(self, positions: Sequence[int], values: Any) -> Any:
        result = np.empty((self.nodes[0].rows, self.nodes[0].cols), values.dtype)
        for position, value in zip(positions, values, strict=True):
            top, left, rows, cols = self.nodes[position][:4]
            result[top : top + rows, left : left + cols] = value
        return result

    def _at(self, height: int | None) -> Sequence[int]:
        if height is None:
            return self.leaves
        height = checks.whole(height, "height", 0)
        short = {leaf for leaf in self.leaves if self.nodes[leaf].height < height}
        return [i for i, node in enumerate(self.nodes) if node.height == height or i in short]

    @property
    def labels(self) -> Any:
        """Each cell's patch, as a position in `leaves`.

        Returns
        -------
        numpy.ndarray
            Whole numbers from 0, in the shape of the map. The mask is not applied.

        Examples
        --------
        >>> from patchscape import models
        >>> tree = models.binary_space_partition((2, 4), patches=3, rng=1)
        >>> tree.labels.tolist()
        [[1, 1, 0, 0], [2, 2, 0, 0]]
        """
        return self.groups(None)

    @property
    def heights(self) -> Any:
        """The height in the tree of each cell's patch.

        Returns
        -------
        numpy.ndarray
            The number of cuts that led to each cell's patch. The mask is not applied.

        Examples
        --------
        >>> from patchscape import models
        >>> tree = models.binary_space_partition((2, 4), patches=3, rng=1)
        >>> tree.heights.tolist()
        [[2, 2, 1, 1], [2, 2, 1, 1]]
        """
        return self._painted(self.leaves, np.array([self.nodes[i].height for i in self.leaves]))

    def groups(self, height: int | None) -> Any:
        """Number the rectangles that there were after a given number of cuts.

        Parameters
        ----------
        height : int or None
            The number of cuts, 0 or more. A patch that took fewer cuts is a group by itself. None
            gives the patches.

        Returns
        -------
        numpy.ndarray
            Each cell's group, numbered from 0. The mask is not applied.

        Examples
        --------
        >>> from patchscape import models
        >>> tree = models.binary_space_partition((2, 4), patches=3, rng=1)
        >>> tree.groups(1).tolist()
        [[0, 0, 1, 1], [0, 0, 1, 1]]
        """
        positions = self._at(height)
        return self._painted(positions, np.arange(len(positions), dtype=np.int32))

    def surface(self, height: int | None = None) -> Surface:
        """A random value from 0 to 1 for each patch, or for each group at a height.

        Parameters
        ----------
        height : int, optional
            The number of cuts at which patches are grouped, 0 or more, as in `groups`. By default,
            the `height` that the partition was made with.

        Returns
        -------
        numpy.ndarray
            float32, stretched to run from 0 to 1, with NaN outside the mask.

        Examples
        --------
        >>> from patchscape import models
        >>> tree = models.binary_space_partition((2, 4), patches=3, rng=1)
        >>> tree.surface(height=1).tolist()
        [[0.0, 0.0, 1.0, 1.0], [0.0, 0.0, 1.0, 1.0]]
        """
        positions = self._at(self._height if height is None else height)
        values = uniforms(self._stream, len(self.nodes)).astype(np.float32)[list(positions)]
        return scaled(self._painted(positions, values), self._inside)

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Any:
        surface = self.surface()
        warn_if_constant(surface, "binary_space_partition")
        return np.asarray(surface, dtype)


@declared(
    "Binary space partitioning",
    has_plateaus=True,
    source="{Etherington2022bsp} made a neutral model of this method from computer graphics, "
    "which is due to {Fuchs1980}.",
    patches=Number("Patches", 1, MAX_PATCHES, 1, end=600),
    orientation=Choice("Orientation", ("longest", "random", "horizontal", "vertical")),
    max_ratio=Number("Maximum ratio", 2, 1e9, 0.5, end=16),
    probability=Nested("Probability surface"),
    height=Number("Group at height", 0, 100, 1, end=12, optional=True),
)
def binary_space_partition(
    shape: Sequence[int],
    patches: int = 100,
    orientation: str = "longest",
    max_ratio: float = 2,
    probability: Any = None,
    height: int | None = None,
    *,
    mask: Any = None,
    rng: Rng = None,
) -> Partition:
    """Rectangles are halved again and again, like fields and city blocks.

    The patch under a random cell is halved with its mean `probability`: an array from 0 to 1, a
    `Model` or a model's name. `orientation` is the way that the cut runs, unless that would make
    a half more than `max_ratio` times as long as wide. If both ways would, the longer side is cut.
    `height` groups the patches in the result's `surface()`.

    Parameters
    ----------
    patches
        The number of rectangles at the end. It cannot be above the number of cells.
    orientation
        The way that each cut runs. "longest" halves the longer side.
    max_ratio
        The most that a half may be longer than wide, as a ratio of its sides.
    probability
        Where patches are halved most readily, from 0 to 1 for each cell. Patches get small
        where it is high. None treats all cells alike.
    height
        Patches that come from one rectangle after this number of cuts share a value. None gives
        each patch its own.

    Returns
    -------
    Partition
        The tree of rectangles. Its `surface()` gives each patch a random value from 0 to 1, and
        NaN outside the mask.

    Examples
    --------
    >>> from patchscape import models
    >>> tree = models.binary_space_partition((40, 60), patches=9, rng=1)
    >>> len(tree.leaves), tree.surface().shape
    (9, (40, 60))
    """
    table = _summed(probability, shape, rng)
    stream = Stream(stream_of(rng, 0))

    def weight(node: Node) -> int:
        """The chance that the patch is drawn and then halved. Drawing by it needs no retries."""
        top, left, rows, cols = node[:4]
        if rows * cols == 1:
            return 0
        if table is None:
            return rows * cols
        bottom, right = top + rows, left + cols
        return int(
            table[bottom, right] - table[bottom, left] - table[top, right] + table[top, left]
        )

    nodes = [Node(0, 0, shape[0], shape[1], None, 0)]
    weights = [weight(nodes[0])]
    children: dict[int, int] = {}  # the position of a node's first half; the second follows it
    for count in range(1, patches):
        if not weights[0] or patches > shape[0] * shape[1]:
            most = count if not weights[0] else shape[0] * shape[1]
            raise InputError(
                f"{patches:,} patches cannot be reached: after {most:,}, every patch is one cell "
                "or has the probability 0. Use fewer patches, or a larger grid."
            )
        path = _path_to_leaf(stream.below(weights[0]), weights, children)
        children[path[-1]] = len(nodes)
        halves = _halves(nodes[path[-1]], path[-1], orientation, max_ratio, stream)
        nodes += halves
        weights += map(weight, halves)
        change = weights[-1] + weights[-2] - weights[path[-1]]
        for position in path:
            weights[position] += change
    leaves = tuple(i for i in range(len(nodes)) if i not in children)
    return Partition(tuple(nodes), leaves, height, mask, stream_of(rng, 1))


def _path_to_leaf(draw: int, weights: list[int], children: dict[int, int]) -> list[int]:
    """The nodes from the root down to the patch in whose share of the total weight `draw` lies."""
    path = [0]
    while path[-1] in children:
        first = children[path[-1]]
        if draw < weights[first]:
            path.append(first)
        else:
            draw -= weights[first]
            path.append(first + 1)
    return path


def _summed(probability: Any, shape: Sequence[int], rng: Rng) -> Any:
    """For each corner of a cell, the sum of the probabilities above it and to its left."""
    if probability is None:
        return None
    if isinstance(probability, Model):
        probability = probability.surface(shape, rng=stream_of(rng, 2))
    values = np.nan_to_num(as_surface(probability))
    if values.shape != tuple(shape) or values.min() < 0 or values.max() > 1:
        raise InputError(f"probability must have the shape {tuple(shape)} and values from 0 to 1.")
    return np.pad(np.ceil(values * _FULL).astype(np.int64).cumsum(0).cumsum(1), (1, 0))


def _halves(
    node: Node, position: int, orientation: str, max_ratio: float, stream: Stream
) -> list[Node]:
    top, left, rows, cols, _, height = node
    coin = stream.below(2) == 1
    extra = stream.below(2)  # 1 gives the odd row or column to the first half
    # `longest`, `wanted` and `horizontal` are True for a horizontal cut, False for a vertical one.
    longest = coin if rows == cols else rows > cols

    def fits(horizontal: bool) -> bool:
        cut, kept = (rows, cols) if horizontal else (cols, rows)
        return cut > 1 and kept <= max_ratio * (cut // 2) and (cut + 1) // 2 <= max_ratio * kept

    if orientation == "longest":
        wanted = longest
    elif orientation == "random":
        wanted = coin
    else:
        wanted = orientation == "horizontal"

    if fits(wanted):
        horizontal = wanted
    elif fits(not wanted):
        horizontal = not wanted
    else:
        horizontal = longest

    if horizontal:
        first = (rows + extra) // 2
        boxes = [(top, left, first, cols), (top + first, left, rows - first, cols)]
    else:
        first = (cols + extra) // 2
        boxes = [(top, left, rows, first), (top, left + first, rows, cols - first)]
    return [Node(*box, position, height + 1) for box in boxes]
