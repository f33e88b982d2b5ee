"""A landscape as a figure of matplotlib, with a legend and a scale bar."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from ..io.places import stated_metres
from ..landscape import Landscape, colours_of
from ..support.extras import library
from ..support.nodata import MATRIX, NODATA
from ..support.palette import MATRIX_COLOUR, Colour, class_colours, hex_colour

_IN_A_COLUMN, _IN_A_ROW = 20, 8  # entries of the legend


def _module(name: str) -> Any:
    return library(name, "plot()")


def plot(landscape: Landscape, axes: Any, legend: bool, scale_bar: bool) -> Any:
    pyplot = _module("matplotlib.pyplot")
    if axes is None:
        axes = pyplot.subplots(figsize=(8, 5.5), layout="compressed")[1]
    cells, where = landscape.array, landscape.georeference
    colours = [colour for _, colour in _classes(landscape)]
    palette = np.array([(255, 255, 255, 0), *((*colour, 255) for colour in colours)], np.uint8)
    (rows, cols), (width, height) = cells.shape, where.resolution
    bounds = where.x, where.x + cols * width, where.y - rows * height, where.y
    axes.imshow(palette[np.maximum(cells - (MATRIX - 1), 0)], extent=bounds)
    axes.set(xticks=[], yticks=[], frame_on=not (cells == NODATA).any())

    if legend:
        entries = _shown_classes(landscape)
        columns = math.ceil(len(entries) / _IN_A_COLUMN)
        beside = {"loc": "upper left", "bbox_to_anchor": (1.02, 1), "borderaxespad": 0}
        _add_legend(axes, entries, ncols=columns, **beside)
    if scale_bar:
        _add_scale_bar(axes, landscape)
    return axes


def _classes(landscape: Landscape) -> list[tuple[str, Colour]]:
    """The matrix comes first. An edited landscape may have more classes than it was made with."""
    more = range(len(landscape.names), int(landscape.array.max()) + 1)
    colours = [MATRIX_COLOUR, *colours_of(landscape), *class_colours(more.stop)[more.start :]]
    return list(zip(["matrix", *landscape.names, *map(str, more)], colours, strict=True))


def _shown_classes(landscape: Landscape) -> list[tuple[str, Colour]]:
    matrix, *classes = _classes(landscape)
    return classes + [matrix] * bool((landscape.array == MATRIX).any())


def add_legend_below(figure: Any, landscape: Landscape) -> None:
    """One legend for a figure of several maps, which must have a constrained layout."""
    entries = _shown_classes(landscape)
    _add_legend(figure, entries, ncols=min(len(entries), _IN_A_ROW), loc="outside lower center")


def _add_legend(owner: Any, entries: list[tuple[str, Colour]], **place: Any) -> None:
    patch = _module("matplotlib.patches").Patch
    keys = [patch(facecolor=hex_colour(c), edgecolor="0.5", linewidth=0.5) for _, c in entries]
    legend = owner.legend(keys, ["-"] * len(keys), frameon=False, **place)
    # matplotlib would read "$" as mathematics, and leave out a name that starts with "_".
    for text, (name, _) in zip(legend.get_texts(), entries, strict=True):
        text.set(text=name, parse_math=False)


def _add_scale_bar(axes: Any, landscape: Landscape) -> None:
    """A round length of up to a third of the map's width, in metres if those are known."""
    metres = stated_metres(landscape.georeference, landscape.shape)
    cell = metres[0] if metres else 1
    most = max(landscape.shape[1] / 3, 1) * cell
    power = 10 ** math.floor(math.log10(most))
    length = next(times * power for times in (5, 2, 1) if times * power <= most or times == 1)
    if metres is None:
        label = f"{length:,} {'cell' if length == 1 else 'cells'}"
    else:
        label = f"{length / 1000:,g} km" if length >= 1000 else f"{length:g} m"
    bar = _module("mpl_toolkits.axes_grid1.anchored_artists").AnchoredSizeBar(
        axes.transData,
        length / cell * landscape.georeference.resolution[0],
        label,
        "upper left",
        pad=0,
        borderpad=0,
        sep=4,
        frameon=False,
        size_vertical=landscape.shape[0] * landscape.georeference.resolution[1] / 120,
        bbox_to_anchor=(0, -0.02),
        bbox_transform=axes.transAxes,
    )
    axes.add_artist(bar).set_clip_on(False)
