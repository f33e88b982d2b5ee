"""What can be done to any surface. Cells outside a mask are NaN, and stay so."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from .. import checks
from ..errors import InputError
from ..frame import Frame
from ..io.raster import read_grid
from ..metrics.labelling import find_patches

if TYPE_CHECKING:
    from numpy.typing import NDArray

    from ._declaration import Surface


def inside_of(mask: Any, shape: Sequence[int]) -> NDArray[np.bool_] | None:
    return None if mask is None else Frame.of(shape, mask).inside


def scaled(values: NDArray[Any], inside: NDArray[np.bool_] | None, stretch: bool = True) -> Surface:
    """Masked, and stretched to 0-1 over what is left. A constant surface becomes 0."""
    if values.dtype.kind != "f":
        values = values.astype(np.float64 if stretch else np.float32)
    if inside is not None:
        values = np.where(inside, values, np.nan)
    if stretch:
        values = values - np.fmin.reduce(values, axis=None)
        values /= np.fmax.reduce(values, axis=None) or 1
    return values.astype(np.float32, copy=False)


def as_surface(raster: Any) -> NDArray[np.float64]:
    """A raster or a series of them as floats, with NaN for no data."""
    if isinstance(raster, np.ndarray) and raster.ndim != 2 and raster.dtype.kind in "biuf":
        values: NDArray[np.float64] = np.ma.filled(raster.astype(np.float64), np.nan)
    else:
        grid = read_grid(raster, "The surface")
        values = np.where(
            True if grid.valid is None else grid.valid, grid.values, np.float64("nan")
        )
    if np.isnan(values).all():
        raise InputError("The surface has no cell with data.")
    return values


def _alike(rasters: Any) -> list[NDArray[np.float64]]:
    if not isinstance(rasters, list | tuple) or not rasters:
        raise InputError(f"surfaces must be a list of surfaces, but is {checks.shown(rasters)}.")
    surfaces = [as_surface(raster) for raster in rasters]
    if len(shapes := {surface.shape for surface in surfaces}) > 1:
        raise InputError(f"The surfaces must have one shape, but have {sorted(shapes)}.")
    return surfaces


def rescale(surface: Any) -> Surface:
    """Stretch the values to run from 0 to 1.

    >>> rescale([[2, 4, 10]]).tolist()
    [[0.0, 0.25, 1.0]]
    """
    return scaled(as_surface(surface), None)


def mask(surface: Any, mask: Any) -> Surface:
    """Set the cells outside a mask to NaN, and rescale the rest."""
    values = as_surface(surface)
    return scaled(values, inside_of(mask, values.shape[-2:]))


def invert(surface: Any) -> Surface:
    """Swap high and low, on the scale 0-1."""
    return scaled(-as_surface(surface), None)


def blend(surfaces: Sequence[Any], weights: Sequence[float] | None = None) -> Surface:
    """The weighted mean of surfaces. It is not rescaled.

    >>> blend([[[0, 1]], [[1, 1]]], [3, 1]).tolist()
    [[0.25, 1.0]]
    """
    layers = _alike(surfaces)
    shares = checks.weights([1] * len(layers) if weights is None else weights, "weights")
    if len(shares) != len(layers):
        raise InputError(f"There are {len(layers)} surfaces, but {len(shares)} weights.")
    total = sum(layer * (share / sum(shares)) for layer, share in zip(layers, shares, strict=True))
    return np.asarray(total, np.float32)


def cluster_mean(clusters: Any, surface: Any, connectivity: int = 4) -> Surface:
    """The mean of a surface over each cluster: each connected area of one value in `clusters`.

    >>> cluster_mean([[7, 7, 3, 7]], [[0, 1, 0.25, 1]]).tolist()
    [[0.5, 0.5, 0.25, 1.0]]
    """
    groups, values = _alike([clusters, surface])
    known = ~np.isnan(groups + values)
    cells = read_grid(np.where(np.isnan(groups), np.inf, groups), "The clusters").values
    labels = find_patches(cells, checks.connectivity(connectivity)).labels()
    means = np.bincount(labels[known], values[known]) / np.maximum(np.bincount(labels[known]), 1)
    result = np.full(values.shape, np.nan, np.float32)
    result[known] = means[labels[known]]
    return result


def cluster_blend(
    clusters: Any,
    surfaces: Sequence[Any],
    weights: Sequence[float] | None = None,
    connectivity: int = 4,
) -> Surface:
    """Blend `clusters` with each surface's mean by cluster. The first weight is for `clusters`."""
    means = [cluster_mean(clusters, surface, connectivity) for surface in _alike(surfaces)]
    return blend([clusters, *means], weights)
