"""The classes that a surface is to be cut into."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from pathlib import Path
from typing import Any

from .errors import InputError
from .rasters.extent import EXTENT_KEYS, Extent, HasClasses, check_fixed_names, extent_of
from .rasters.given_extent import extent_from_dict, given_extent
from .support import checks
from .support.frozen import set_fields
from .support.limits import check_classes
from .support.notices import warn


class MatrixKey(str):
    """The key of the matrix among proportions. A plain "matrix" is the name of a class."""


@dataclass(frozen=True, init=False)
class Proportions(HasClasses):
    """The shares of the classes into which a surface is cut, from its lowest values up.

    Give this to a `Recipe` in place of targets. No patches are then grown: the lowest cells of the
    terrain become the first class, the next lowest the second class, and so on. `models.classify`
    does the same in one call.

    Parameters
    ----------
    shape : (int, int), optional
        The numbers of rows and of columns, each 1 or more. It is needed unless there is a mask.
    classes : dict or sequence
        The weight of each class, 0 or more. Only the ratios between the weights matter, so they
        need not add up to 100. Give a dict from names to weights, a list of (name, weight) pairs,
        or a list of weights for classes that are then named "0", "1" and so on.
    matrix : float, default 0
        The weight of the matrix, 0 or more. The matrix is the cells in no class, and it gets the
        values above those of the last class.
    exact : bool, default True
        If True, each class gets its share of the cells, to the nearest cell. If False, each class
        gets its share of the range of the values, however many cells fall in it.
    mask : path, array, DataArray or rasterio dataset, optional
        Which cells are inside the landscape, as for `Targets`.
    fixed : Landscape or raster, optional
        A map whose classes stay where they are, as for `Targets`. The weights share out the rest.

    Attributes
    ----------
    names : tuple of str
        The names of the classes.
    weights : tuple of float
        The weights of the classes, in the same order.
    matrix : float
        The weight of the matrix.
    exact : bool
        Whether the weights share out the cells, and not the range of the values.

    Examples
    --------
    >>> import patchscape as ps
    >>> proportions = ps.Proportions((10, 10), {"water": 10, "forest": 30}, matrix=60)
    >>> landscape = ps.Recipe(proportions=proportions, seed=1).run()
    >>> landscape.names, int((landscape.array == 1).sum())
    (('water', 'forest'), 30)
    """

    names: tuple[str, ...]
    weights: tuple[float, ...]
    matrix: float
    exact: bool
    _extent: Extent = field(repr=False)

    def __init__(
        self,
        shape: Sequence[int] | None = None,
        classes: Mapping[str, float] | Sequence[Any] = (),
        *,
        matrix: float = 0,
        exact: bool = True,
        mask: Any = None,
        fixed: Any = None,
    ) -> None:
        if not isinstance(classes, Mapping) and not checks.is_list(classes):
            raise InputError(
                f"The proportions must be a list or a dict, not {checks.shown(classes)}."
            )
        pairs = []
        for name, weight in _named_weights(classes):
            if not isinstance(name, MatrixKey):
                pairs.append((name, weight))
            elif not matrix:
                matrix = weight
            elif matrix != weight:
                warn(f"The proportions give the matrix {weight}, but matrix={matrix} is used.")
        check_classes(len(pairs))
        given = [weight for _, weight in pairs]
        *weights, matrix = checks.weights([*given, matrix], "proportions")
        set_fields(
            self,
            names=tuple(checks.name(name, "A class name") for name, _ in pairs),
            weights=tuple(weights),
            matrix=matrix,
            exact=checks.flag(exact, "exact"),
            _extent=given_extent(shape, mask, fixed=fixed),
        )
        check_fixed_names(self.names, self._extent)

    def to_dict(self) -> dict[str, Any]:
        """Give the proportions as plain data, which JSON can hold.

        Returns
        -------
        dict
            The size, any mask, and the keys "classes", "matrix" and "exact".
        """
        classes = [{"name": n, "weight": w} for n, w in zip(self.names, self.weights, strict=True)]
        extent = replace(self._extent, path=None).to_dict()
        return {**extent, "classes": classes, "matrix": self.matrix, "exact": self.exact}

    @classmethod
    def from_dict(cls, data: Mapping[str, Any], *, folder: Path | None = None) -> Proportions:
        """Make proportions from the plain data that `to_dict` gives.

        Parameters
        ----------
        data : dict
            The size as "nbRows" and "nbCols", and "classes", a list of dicts that each have a
            "name" and a "weight". The keys "matrix" and "exact" are optional.
        folder : pathlib.Path, optional
            If the data name a mask by a relative path, it is looked for here first.

        Returns
        -------
        Proportions
            The proportions that the data describe.
        """
        keys = checks.fields(data, "proportions", (*EXTENT_KEYS, "classes", "matrix", "exact"))
        if not checks.is_list(keys.get("classes")):
            raise InputError('proportions must have "classes", a list.')
        entries = [checks.fields(entry, "A class", ("name", "weight")) for entry in keys["classes"]]
        return cls(
            classes=[(entry.get("name"), entry.get("weight")) for entry in entries],
            matrix=keys.get("matrix", 0),
            exact=keys.get("exact", True),
            mask=extent_from_dict(keys, folder),
        )


def _named_weights(classes: Mapping[str, float] | Sequence[Any]) -> list[tuple[Any, Any]]:
    """The name and the weight of each class. A class without a name is named by its position."""
    if isinstance(classes, Mapping):
        return list(classes.items())
    pairs = []
    for position, entry in enumerate(classes):
        has_name = isinstance(entry, tuple) and len(entry) == 2
        pairs.append(entry if has_name else (position, entry))
    return pairs


def shares_and_cells(proportions: Proportions) -> tuple[list[Fraction], list[int]]:
    """The share and the cells of each class, then of the matrix, by largest remainders."""
    typed = [Fraction(repr(weight)) for weight in (*proportions.weights, proportions.matrix)]
    total = sum(typed)
    shares = [weight / total for weight in typed]
    cells = extent_of(proportions).open_cells
    counts = [int(share * cells) for share in shares]
    remainders = [share * cells % 1 for share in shares]
    largest_first = sorted(range(len(shares)), key=lambda position: -remainders[position])
    cells_left = cells - sum(counts)
    for position in largest_first[:cells_left]:
        counts[position] += 1
    return shares, counts
