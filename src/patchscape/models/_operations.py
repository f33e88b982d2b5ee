"""What can be done to any surface. Cells outside a mask are NaN, and stay so."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from ..errors import InputError
from ..georeference import Georeference, known_place
from ..grid.labels import find_patches
from ..io.files import reading
from ..io.raster import Raster
from ..io.reading import read_raster
from ..rasters.extent import Extent
from ..rasters.resampling import lie_apart
from ..support import checks
from ..support.nodata import data_cells
from ..support.notices import warn
from ..support.references import citing
from ..surfaces.scaling import scaled

if TYPE_CHECKING:
    from numpy.typing import NDArray

    from ..surfaces.scaling import Surface


def _read(raster: Any) -> tuple[NDArray[np.float64], Georeference | None]:
    where = None
    is_stack = isinstance(raster, np.ndarray) and raster.ndim != 2
    if is_stack and raster.size and raster.dtype.kind in "biuf":
        mask = ~np.ma.getmaskarray(raster)
        with reading("The surface"):
            stored = np.asarray(raster)
            valid = data_cells(stored, mask, None)
    else:
        grid = read_raster(raster, "The surface")
        stored, valid, where = grid.values, grid.valid, grid.georeference
    values = np.where(True if valid is None else valid, stored, np.float64("nan"))
    if np.isnan(values).all():
        raise InputError("The surface has no cell with data.")
    return values, where


def as_surface(raster: Any) -> NDArray[np.float64]:
    """A raster or a series of them as floats, with NaN for no data."""
    return _read(raster)[0]


def _warn_if_apart(places: Sequence[Georeference | None], shape: tuple[int, ...]) -> None:
    known = [place for place in places if known_place(place)]
    if any(lie_apart(known[0], other, (shape[-2], shape[-1])) for other in known[1:]):
        warn("These rasters lie at different places. They are combined cell by cell all the same.")


def _alike(rasters: Any) -> list[NDArray[np.float64]]:
    if not isinstance(rasters, list | tuple) or not rasters:
        raise InputError(f"surfaces must be a list of surfaces, but is {checks.shown(rasters)}.")
    surfaces, places = zip(*map(_read, rasters), strict=True)
    if len(shapes := {surface.shape for surface in surfaces}) > 1:
        raise InputError(f"The surfaces must have one shape, but have {sorted(shapes)}.")
    _warn_if_apart(places, surfaces[0].shape)
    return list(surfaces)


def rescale(surface: Any) -> Surface:
    """Stretch the values to run from 0 to 1.

    Parameters
    ----------
    surface : array, path or raster
        Any values. Its NaN or nodata cells are outside.

    Returns
    -------
    numpy.ndarray
        float32 from 0 to 1, with NaN outside. A constant surface becomes 0.

    Examples
    --------
    >>> from patchscape import models
    >>> models.rescale([[2, 4, 10]]).tolist()
    [[0.0, 0.25, 1.0]]
    """
    return scaled(as_surface(surface), None)


def mask(surface: Any, mask: Any) -> Surface:
    """Set the cells outside a mask to NaN, and rescale the rest.

    Parameters
    ----------
    surface : array, path or raster
        Any values. Its NaN or nodata cells are outside.
    mask : array, path or raster
        The outline of the landscape, with the same rows and columns. The cells that are False
        in an array of booleans, or nodata in a raster, are outside.

    Returns
    -------
    numpy.ndarray
        float32 from 0 to 1, with NaN outside. A constant surface becomes 0.

    Examples
    --------
    >>> from patchscape import models
    >>> models.mask([[2, 4, 10]], [[True, True, False]]).tolist()
    [[0.0, 1.0, nan]]
    """
    values, where = _read(surface)
    extent = Extent.of(values.shape[-2:], mask)
    _warn_if_apart([where, extent.georeference], values.shape)
    return scaled(values, extent.inside)


def invert(surface: Any) -> Surface:
    """Swap high and low, on the scale 0-1.

    Parameters
    ----------
    surface : array, path or raster
        Any values. Its NaN or nodata cells are outside.

    Returns
    -------
    numpy.ndarray
        float32 from 0 to 1, with NaN outside. A constant surface becomes 0.

    Examples
    --------
    >>> from patchscape import models
    >>> models.invert([[2, 4, 10]]).tolist()
    [[1.0, 0.75, 0.0]]
    """
    return scaled(-as_surface(surface), None)


@citing(
    "As in NLMpy (blendArrays), the software of {Etherington2015}. {Travis2004} combine a "
    "gradient with a neutral model."
)
def blend(surfaces: Sequence[Any], weights: Sequence[float] | None = None) -> Surface:
    """The weighted mean of surfaces. It is not rescaled.

    Parameters
    ----------
    surfaces : list of arrays, paths or rasters
        The surfaces, all of one shape.
    weights : sequence of float, optional
        A weight of 0 or more for each surface. Only their ratios matter. By default they are
        equal.

    Returns
    -------
    numpy.ndarray
        float32, with NaN where any of the surfaces has no data.

    Examples
    --------
    >>> from patchscape import models
    >>> models.blend([[[0, 1]], [[1, 1]]], [3, 1]).tolist()
    [[0.25, 1.0]]
    """
    layers = _alike(surfaces)
    shares = checks.weights([1] * len(layers) if weights is None else weights, "weights")
    if len(shares) != len(layers):
        raise InputError(f"There are {len(layers)} surfaces, but {len(shares)} weights.")
    total = sum(layer * (share / sum(shares)) for layer, share in zip(layers, shares, strict=True))
    return np.asarray(total, np.float32)


@citing("As in NLMpy (meanOfCluster), the software of {Etherington2015}.")
def cluster_mean(clusters: Any, surface: Any, connectivity: int = 4) -> Surface:
    """The mean of a surface over each cluster: each connected area of one value in `clusters`.

    Parameters
    ----------
    clusters : array, path or raster
        A map of classes or of a mosaic. Each connected area of one value is a cluster.
    surface : array, path or raster
        The values to average, of the same shape.
    connectivity : {4, 8}, default 4
        The neighbours that join cells into a cluster: the 4 at a cell's sides, or all 8.

    Returns
    -------
    numpy.ndarray
        float32, in the unit of `surface`. Each cell has the mean of its cluster, or NaN where
        either input has no data.

    Examples
    --------
    >>> from patchscape import models
    >>> models.cluster_mean([[7, 7, 3, 7]], [[0, 1, 0.25, 1]]).tolist()
    [[0.5, 0.5, 0.25, 1.0]]
    """
    groups, values = _alike([clusters, surface])
    known = ~np.isnan(groups + values)
    cells = Raster(np.where(np.isnan(groups), np.inf, groups)).values
    labels = find_patches(cells, checks.connectivity(connectivity)).labels()
    means = np.bincount(labels[known], values[known]) / np.maximum(np.bincount(labels[known]), 1)
    result = np.full(values.shape, np.nan, np.float32)
    result[known] = means[labels[known]]
    return result


@citing("As in NLMpy (blendClusterArray), the software of {Etherington2015}.")
def cluster_blend(
    clusters: Any,
    surfaces: Sequence[Any],
    weights: Sequence[float] | None = None,
    connectivity: int = 4,
) -> Surface:
    """Blend `clusters` with each surface's mean by cluster. The first weight is for `clusters`.

    Parameters
    ----------
    clusters : array, path or raster
        A map of classes or of a mosaic. Each connected area of one value is a cluster.
    surfaces : list of arrays, paths or rasters
        The surfaces to average over each cluster, of the same shape.
    weights : sequence of float, optional
        A weight of 0 or more for `clusters`, and then one for each surface. By default they are
        equal.
    connectivity : {4, 8}, default 4
        The neighbours that join cells into a cluster: the 4 at a cell's sides, or all 8.

    Returns
    -------
    numpy.ndarray
        float32, with one value in each cluster and NaN where any input has no data. It is not
        rescaled.

    Examples
    --------
    >>> from patchscape import models
    >>> models.cluster_blend([[0, 0, 1, 1]], [[[0, 1, 1, 1]]]).tolist()
    [[0.25, 0.25, 1.0, 1.0]]
    """
    means = [cluster_mean(clusters, surface, connectivity) for surface in _alike(surfaces)]
    return blend([clusters, *means], weights)
