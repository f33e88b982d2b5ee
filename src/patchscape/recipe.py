"""All that decides a landscape, and the steps from there to its cells."""

from __future__ import annotations

import dataclasses
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from . import checks
from .errors import InputError
from .frame import Frame
from .georeference import Georeference
from .grid import Grid
from .io.files import PathLike, writable
from .io.jsontext import write_json
from .io.raster import RasterLike
from .landscape import Landscape
from .models._declaration import DECLARATIONS, Model
from .palette import checked_colours
from .placement import Placed, placing
from .placement.ground import Ground, prepare_ground
from .placement.kernels import KERNELS
from .placement.ranking import cut
from .placement.rules import Rules
from .progress import watched
from .proportions import Proportions
from .report import compare, not_reached
from .resampling import on_grid
from .solver import solve
from .solver.spread import SPREADS
from .streams import to_seed
from .structure import Structure
from .targets import Targets
from .terrain import OwnTerrain, as_terrain

RULE_KEYS = tuple(field.name for field in dataclasses.fields(Rules))


@dataclass(frozen=True, kw_only=True, eq=False)
class Recipe:
    """All that decides a landscape. One recipe gives the same cells on every platform.

    Parameters
    ----------
    targets : Targets, optional
    structure : Structure, optional
        With both, the structure is placed, and must meet the targets.
    proportions : Proportions, optional
        In place of those two: no patches are grown, and the terrain itself is cut into classes.
    spread : {"lognormal", "power_law", "equal"}
        As for `solve`.
    seed : int, optional
        Without one, a seed is drawn.
    terrain_seed : int, optional
        The seed of the terrain's model, where it is not `seed`.
    colours : sequence of str, optional
        The colours of the first classes in pictures, such as "#009e73".
    terrain, roughness, invert_terrain, resample_terrain, terrain_dependency, min_distance,
    max_distance, connectivity, max_try, max_try_patch, repair, georeference
        As for `generate`.

    Examples
    --------
    >>> import patchscape as ps
    >>> targets = ps.Targets((50, 50), [ps.ClassTargets("forest", NP=4, PLAND=20)])
    >>> recipe = ps.Recipe(targets=targets, terrain_dependency=0.9, seed=1)
    >>> copy = ps.Recipe.from_dict(recipe.to_dict())
    >>> bool((copy.run().array == recipe.run().array).all())
    True
    """

    targets: Targets | None = None
    structure: Structure | None = None
    proportions: Proportions | None = None
    spread: str = "lognormal"
    terrain: RasterLike | None = None
    roughness: float = 0.5
    invert_terrain: bool = False
    resample_terrain: bool = False
    terrain_seed: int | None = None
    terrain_dependency: float = 0.5
    min_distance: int = 2
    max_distance: int | None = None
    connectivity: int = 4
    max_try: int = 100
    max_try_patch: int = 100
    repair: bool = True
    georeference: Georeference | None = None
    colours: Sequence[str] = ()
    seed: int = None  # type: ignore[assignment]  # drawn below

    if TYPE_CHECKING:
        _drawn: bool = dataclasses.field(init=False)  # no seed was given

    def __post_init__(self) -> None:
        kinds = {
            "targets": Targets,
            "structure": Structure,
            "proportions": Proportions,
            "georeference": Georeference,
        }
        for name, kind in kinds.items():
            if not isinstance(value := getattr(self, name), kind | None):
                raise InputError(
                    f"{name} must be a {kind.__name__} object, not {checks.shown(value)}."
                )
        if (self.targets is None and self.structure is None) == (self.proportions is None):
            raise InputError("A recipe needs targets or a structure, or else proportions.")
        if isinstance(self.terrain, Model) and self.terrain.name == "diamond_square":
            vars(self).update(self.terrain.parameters, terrain=None)
        if self.targets and self.structure and self.structure.targets is not self.targets:
            _check_meets(self.targets, self.structure)
            vars(self)["structure"] = self.structure._bound_by(self.targets)
        vars(self).update(
            vars(self._rules),
            spread=checks.choice(self.spread, "spread", SPREADS),
            terrain=as_terrain(self.terrain),
            roughness=checks.number(self.roughness, "roughness", 0, 1),
            invert_terrain=checks.flag(self.invert_terrain, "invert_terrain"),
            resample_terrain=checks.flag(self.resample_terrain, "resample_terrain"),
            terrain_seed=None if self.terrain_seed is None else to_seed(self.terrain_seed),
            colours=checked_colours(self.colours),
            seed=to_seed(self.seed),
            _drawn=self.seed is None,
        )

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Recipe) and self.to_dict() == other.to_dict()

    def __hash__(self) -> int:
        return hash((self.targets, self.structure, self.seed))

    @property
    def _rules(self) -> Rules:
        return Rules(**{key: getattr(self, key) for key in RULE_KEYS})

    @property
    def _own_terrain(self) -> OwnTerrain | None:
        return self.terrain if isinstance(self.terrain, OwnTerrain) else None

    @property
    def _model(self) -> Model | None:
        return (
            Model("diamond_square", roughness=self.roughness)
            if self.terrain is None
            else (self.terrain if isinstance(self.terrain, Model) else None)
        )

    @property
    def _terrain_seed(self) -> int:
        return self.seed if self.terrain_seed is None else self.terrain_seed

    @property
    def _source(self) -> Structure | Targets | Proportions:
        source = self.structure or self.targets or self.proportions
        assert source is not None
        return source

    @property
    def _frame(self) -> Frame:
        return self._source._frame

    def _reseeded(self, seed: int, keep_structure: bool) -> Recipe:
        if keep_structure and self.structure is not None:
            return self.replace(seed=seed, targets=self.targets, structure=self.structure)
        return self.replace(seed=seed)

    def replace(self, **changes: Any) -> Recipe:
        """A copy with some fields changed.

        New targets, or a new seed or spread for the same targets, drop the structure, so that it
        is solved again. A new structure drops the targets. Give both to keep both.
        """
        known = [field.name for field in dataclasses.fields(self)]
        for key in changes.keys() - known:
            raise InputError(f"A recipe has no field {key}: {checks.suggestion(key, known)}")
        if changes.get("proportions") is not None:
            changes = {"targets": None, "structure": None, **changes}
        elif changes.get("targets") or changes.get("structure"):
            changes.setdefault("proportions", None)
        if changes.get("structure") is not None:
            changes.setdefault("targets", None)
        elif changes.get("targets", self.targets) is not None and any(
            changes.get(key, getattr(self, key)) != getattr(self, key)
            for key in ("targets", "seed", "spread")
        ):
            changes.setdefault("structure", None)
        copy = dataclasses.replace(self, **changes)
        vars(copy)["_drawn"] |= self._drawn and "seed" not in changes
        return copy

    def run(
        self,
        *,
        terrain: RasterLike | None = None,
        kernel: str = "auto",
        time_limit: float | None = 60,
        progress: bool = True,
    ) -> Landscape:
        """Solve the targets if need be, and grow the landscape.

        `terrain` supplies the terrain of a stored recipe, where that was an array or has moved.
        It must hold the same values. The other arguments are those of `generate` and `solve`.
        """
        kernel = checks.choice(kernel, "kernel", KERNELS)
        if terrain is not None:
            if self._own_terrain is None:
                raise InputError("This recipe makes its own terrain. Use replace(terrain=...).")
            given = self.replace(terrain=self._own_terrain.matched(terrain))
            return given.run(kernel=kernel, time_limit=time_limit, progress=progress)
        surface = self._surface()
        if self.proportions is not None:
            return self._classified(surface)
        ground = self._ground(surface)
        structure = self._solve(time_limit, progress)
        seconds = checks.seconds(time_limit)
        steps = placing(structure, ground, self._rules, self.seed, kernel, seconds)
        return self._result(structure, surface, watched("Placing", steps, progress))

    def _solve(self, time_limit: float | None, progress: bool) -> Structure:
        if self.structure is not None:
            return self.structure
        assert self.targets is not None
        return solve(
            self.targets,
            rng=self.seed,
            spread=self.spread,
            time_limit=time_limit,
            progress=progress,
        )

    def _surface(self) -> Grid:
        if (model := self._model) is None:
            return on_grid(self._frame, OwnTerrain.of(self.terrain).grid(), self.resample_terrain)
        mask = None if self.proportions is None else self._frame  # a terrain is only ranked
        return Grid(model.surface(self._frame.shape, mask=mask, rng=self._terrain_seed))

    def _classified(self, surface: Grid) -> Landscape:
        assert self.proportions is not None
        model = self._model
        has_classes = model is not None and bool(DECLARATIONS[model.name].classes)
        cells = cut(surface, self.proportions, self.invert_terrain, self.seed, has_classes)
        return self._result(None, surface, Placed(cells, 1, "python"))

    def _ground(self, surface: Grid) -> Ground:
        return prepare_ground(self._frame, surface, self.invert_terrain, self.seed)

    def _where(self, surface: Grid | None) -> Georeference:
        lent = self._frame.georeference or (surface and surface.georeference)
        return self.georeference or lent or Georeference()

    def _result(self, structure: Structure | None, surface: Grid, placed: Placed) -> Landscape:
        where, source = self._where(surface), structure or self.proportions
        assert source is not None
        landscape = Landscape(
            array=placed.array,
            names=source.names,
            georeference=where,
            connectivity=self.connectivity,
            _structure=structure,
            _surface=surface,
            recipe=dataclasses.replace(self, structure=structure, georeference=where),
            attempts=placed.attempts,
            kernel=placed.kernel,
            repaired=placed.repaired,
        )
        if placed.missed:
            raise not_reached(landscape, placed.late)
        return landscape

    def to_dict(self, *, folder: Path | None = None) -> dict[str, Any]:
        """The recipe as plain data. A terrain's path is written relative to `folder`."""
        from .recipe_format import to_dict

        return to_dict(self, folder)

    @classmethod
    def from_dict(cls, data: Mapping[str, Any], *, folder: Path | None = None) -> Recipe:
        """The recipe that `to_dict` described. Relative paths are looked for in `folder` first."""
        from .recipe_format import from_dict

        return from_dict(data, folder)

    def save(self, path: PathLike) -> None:
        """Write the recipe as JSON."""
        write_json(path, self.to_dict(folder=writable(path).parent))


def _check_meets(targets: Targets, structure: Structure) -> None:
    advice = "Remove the structure to solve the targets again."
    if (targets._frame, targets.names) != (structure._frame, structure.names):
        raise InputError(
            f"The structure has another grid or other classes than the targets. {advice}"
        )
    for row in compare(targets, structure):
        if not row.met:
            raise InputError(f"The structure does not meet the target {row.target}. {advice}")
