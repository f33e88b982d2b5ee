"""A null model: a real map, the classes that move on it, and what is kept of them."""

# The functions of this module are the one way to the private fields of its values.
# ruff: noqa: SLF001

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from ..errors import InputError
from ..existing_map import LEAST_ROOM, MAP_KEYS, ExistingMap
from ..io.reading import RasterLike
from ..landscape import Landscape, seeds_behind
from ..metrics.staying import cells_in_place
from ..options import OPTIONS, TERRAIN_OPTIONS
from ..rasters.extent import Extent, HasClasses
from ..support import checks
from ..support.frozen import set_fields, with_fields
from ..support.help_text import with_help
from ..support.nodata import MATRIX
from ..support.notices import warn

RUNGS = {
    "amount": "the amount",
    "areas": "the area of every patch",
    "edge": "the area of every patch, and the total edge",
    "shapes": "the outline of every patch",
}
"""What each null model keeps of a class that moves."""
GROWN = ("areas", "edge")
NULL_OPTIONS = {"terrain_dependency": OPTIONS["terrain_dependency"], **TERRAIN_OPTIONS}
"""The options of a recipe that have an effect on those two, and on no other."""
TITLES = {
    "amount": "Same amount",
    "areas": "Same patch areas",
    "edge": "Same areas and edge",
    "shapes": "Same patch shapes",
}

HELP = """real : Landscape or raster
    The real map, as `read_landscape` gives it. Its connectivity says what a patch is. In any
    other raster, each code is a class.
classes : str, int or a sequence of those
    The classes that move, by name or by value. All others, and nodata, stay where they are."""
KEEP_HELP = """keep : {"amount", "areas", "edge", "shapes"}, default "areas"
    What each of those classes keeps. With "amount", its cells are shuffled. With "areas", each
    patch is grown anew with its area. "edge" also keeps the class's total edge, to within 0.1% or
    one cell side. With "shapes", each patch is moved whole, and may be turned or mirrored."""
BACKGROUND_HELP = """background : str or int, optional
    The class that the others move over, and that fills the land which they leave. It keeps its
    area, but not its patches. By default it is the matrix. But where several classes move and
    leave less than 10% of their land to the matrix, it is the most extensive of them, with a
    warning. If it is a class, the matrix stays where it is."""


@with_help(real=HELP, keep=KEEP_HELP, background=BACKGROUND_HELP)
@dataclass(frozen=True, init=False, eq=False, repr=False)
class NullModel(HasClasses):
    """A real map with a rule for placing some of its classes by chance.

    `null_landscape` and `null_test` make one for you. It is the `null_model` of their recipes, so
    you need it yourself only to plan a `Series` of null maps, or to open one in the explorer.

    Parameters
    ----------
    <real>
    <keep>
    <background>

    Attributes
    ----------
    keep : str
        What is kept of the classes that move.

    Examples
    --------
    >>> import patchscape as ps
    >>> real = ps.read_landscape([[1, 1, 0, 0], [0, 0, 0, 2]], {"forest": 1, "water": 2})
    >>> model = ps.NullModel(real, "forest", "shapes")
    >>> model.classes, model.background
    (('forest',), 'matrix')
    >>> ps.Recipe(null_model=model, seed=1).run()
    <Landscape 2 x 4; forest, water; seed 1>
    """

    keep: str
    _map: ExistingMap
    _extent: Extent
    _moving: tuple[int, ...]
    _background: int
    _named: tuple[int, ...] = ()  # by the user, perhaps with the background among them
    _avoided: tuple[int, ...] = ()  # the seeds of the terrains that the real map was grown on

    def __init__(
        self,
        real: RasterLike,
        classes: str | int | Sequence[str | int],
        keep: str = "areas",
        *,
        background: str | int | None = None,
    ) -> None:
        start, cover = ExistingMap.of(real)
        moving = start.values_of(classes, cover)
        if MATRIX in moving:
            raise InputError("The matrix cannot be one of the classes that move. Leave it out.")
        if background is None:
            behind = _usual_background(start, moving)
        elif checks.is_list(checks.unboxed(background)):
            raise InputError(f"background must be one class, but is {checks.shown(background)}.")
        else:
            [behind] = start.values_of(background, cover)
        _set_up(self, start, [value for value in moving if value != behind], behind, keep)
        set_fields(self, _named=tuple(moving), _avoided=seeds_behind(real, cover.grid))
        _warn_if_crowded(self)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, NullModel) and _identity(self) == _identity(other)

    def __hash__(self) -> int:
        return hash(_identity(self))

    def __repr__(self) -> str:
        rows, cols = self.shape
        return f"<NullModel {rows} x {cols}; keeps {self.keep} of {', '.join(self.classes)}>"

    def _format_version(self) -> int:
        return max(3 if self._avoided else 2, super()._format_version())

    @property
    def names(self) -> tuple[str, ...]:
        """The names of all the classes of the map, whether they move or not."""
        return self._map.names

    @property
    def classes(self) -> tuple[str, ...]:
        """The names of the classes that move. The background is not among them."""
        return tuple(map(self._map.name_of, self._moving))

    @property
    def background(self) -> str:
        """The name of the class that fills the land which the others leave, or "matrix"."""
        return self._map.name_of(self._background)

    @property
    def real(self) -> Landscape:
        """A copy of the real map."""
        return self._map.landscape(self._extent.georeference)

    def _stayed(self, landscape: Landscape) -> dict[str, float]:
        """`Landscape.stayed`, for one of its null maps."""
        start = self._map
        cells = cells_in_place(start.cells, landscape.array, self._moving, start.connectivity)
        shares = (n / (start.areas[v] or 1) for v, n in zip(self._moving, cells, strict=True))
        return dict(zip(unique_names(self), shares, strict=True))

    def _notes(self, landscape: Landscape) -> list[str]:
        """`Landscape.notes`, for one of its null maps."""
        stayed = {} if self.keep == "amount" else landscape.stayed
        return what_is_kept(self) + [
            f"{100 * share:.3g}% of {name} is in patches that stayed where they were."
            for name, share in stayed.items()
            if share >= 0.001  # a few single cells come to lie where they were by chance
        ]

    def to_dict(self) -> dict[str, Any]:
        """The null model as plain data, which JSON can hold.

        Returns
        -------
        dict
            It has the cells of the real map. The manual's page on files describes the format.
        """
        data = self._map.to_dict(self._extent)
        data["keep"] = self.keep
        if self._avoided:  # as text, since JavaScript would round a large number
            data["avoided_seeds"] = list(map(str, self._avoided))
        for value in self._moving:
            data["classes"][value]["role"] = "moves"
        if self._background != MATRIX:
            data["classes"][self._background]["role"] = "background"
        return data

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> NullModel:
        """The null model that `to_dict` described.

        Parameters
        ----------
        data : dict
            As `to_dict` gives it, in this version or an earlier one.

        Returns
        -------
        NullModel
        """
        keys = checks.fields(data, "The null model", (*MAP_KEYS, "keep", "avoided_seeds"))
        listed = checks.listed(keys.get("classes", []))
        entries = [checks.fields(each, "Each class", ("name", "role")) for each in listed]
        start = ExistingMap.from_dict(keys, [entry.get("name") for entry in entries])
        values: dict[str, list[int]] = {"moves": [], "background": [], "stays": []}
        for value, entry in enumerate(entries):
            values[checks.choice(entry.get("role", "stays"), "role", list(values))].append(value)
        behind, *others = values["background"] or [MATRIX]
        if others:
            raise InputError("Only one class can be the background.")
        model = object.__new__(cls)
        _set_up(model, start, values["moves"], behind, keys.get("keep", "areas"))
        seeds = checks.listed(keys.get("avoided_seeds", []))
        return avoiding(model, [checks.whole(seed, "Each avoided seed", 0) for seed in seeds])


def _set_up(
    model: NullModel, start: ExistingMap, moving: list[int], behind: int, keep: Any
) -> None:
    if not moving:
        raise InputError("A null model needs a class that moves, beside its background.")
    set_fields(
        model,
        keep=checks.choice(keep, "keep", list(RUNGS)),
        _map=start,
        _extent=start.extent,
        _moving=tuple(sorted(moving)),
        _background=behind,
    )


def _identity(model: NullModel) -> tuple[Any, ...]:
    return model._map, model._moving, model._background, model.keep, model._avoided


def _room(start: ExistingMap, moving: Sequence[int], behind: int) -> float:
    """The background's share of the land that is open to the moving classes."""
    return start.areas[behind] / (sum(start.areas[value] for value in (*moving, behind)) or 1)


def _usual_background(start: ExistingMap, moving: list[int]) -> int:
    room = _room(start, moving, MATRIX)
    if len(moving) < 2 or room >= LEAST_ROOM:
        return MATRIX
    widest = max(sorted(moving), key=start.areas.__getitem__)
    name = start.name_of(widest)
    warn(
        f"The classes that move leave only {100 * room:.2g}% of their land to the matrix, so "
        f"{name}, the most extensive, is taken as their background. It keeps its area, but not its "
        "patches, and the matrix stays where it is. Name a background to choose it yourself."
    )
    return widest


def _warn_if_crowded(model: NullModel) -> None:
    if (room := _room(model._map, model._moving, model._background)) < LEAST_ROOM:
        warn(
            f"There is little room for {', '.join(model.classes)} to move: the background, "
            f"{model.background}, is only {100 * room:.2g}% of the land that they share. So a null "
            "map is much like the real one. Leave more classes to the matrix when you read the "
            "map, or name another background."
        )


def edge_window(sides: int) -> tuple[int, int]:
    """The total edges that count as keeping this one. Even to gain one side may be impossible."""
    slack = max(sides // 1000, 1)
    return max(sides - slack, 0), sides + slack


def existing_map(model: NullModel) -> ExistingMap:
    return model._map


def moving_values(model: NullModel) -> tuple[int, ...]:
    """The cell values of the classes that move, from the lowest up."""
    return model._moving


def named_values(model: NullModel) -> tuple[int, ...]:
    """Those of the classes that the user named, in that order."""
    return model._named or model._moving


def background_value(model: NullModel) -> int:
    return model._background


def unique_names(model: NullModel) -> list[str]:
    """Those of the classes that move. Where two classes share a name, each gets its value too."""
    pairs = zip(model.classes, model._moving, strict=True)
    return [name if model.names.count(name) == 1 else f"{name}_{value}" for name, value in pairs]


def avoided_seeds(model: NullModel) -> tuple[int, ...]:
    """If the real map was generated: the seeds that would give a null map its very terrain."""
    return model._avoided


def avoiding(model: NullModel, seeds: Sequence[int]) -> NullModel:
    return with_fields(model, _avoided=tuple(seeds))


def on_rung(model: NullModel, keep: Any) -> NullModel:
    return with_fields(model, keep=checks.choice(keep, "keep", list(RUNGS)))


def what_is_kept(model: NullModel) -> list[str]:
    """Sentences that say what its null maps keep of the real one, and what they do not."""
    behind, moving = model._background, model._moving
    others = [name for value, name in enumerate(model.names) if value not in (*moving, behind)]
    sentences = [f"Kept of {', '.join(model.classes)}: {RUNGS[model.keep]}."]
    if behind != MATRIX:
        sentences.append(f"The background, {model.background}, keeps its area but not its patches.")
        others += ["the matrix"] * bool(model._map.areas[MATRIX])
    if others:
        sentences.append(f"Left in place: {', '.join(others)}.")
    return sentences
