"""Requests in, replies out. A host only carries `values` to the front end, and requests back."""

from __future__ import annotations

import json
import math
import time
import traceback
from collections.abc import Callable, Generator, Sequence
from contextlib import suppress
from copy import copy
from functools import partial
from typing import Any

from ..edge_targets import ISOLATION, is_spatial
from ..errors import InputError, PatchscapeError
from ..growth.kernels import check_kernel
from ..io.raster import Raster
from ..isolation.bounds import isolation_range
from ..landscape import recipe_of, terrain_raster
from ..metrics.edges import edge_reading, survey_in_cells
from ..metrics.isolation import isolation_reading
from ..mosaic.windows import possible_range
from ..pipeline.kept import Kept
from ..rasters.own_terrain import OwnTerrain
from ..recipe import Recipe
from ..recipe.parts import own_terrain, recipe_extent
from ..solver import allowed_range
from ..solver.budget import CountedSeconds
from ..sources import source_for
from ..structure import Structure
from ..support.notices import collecting
from ..support.progress import Progress
from ..targets import Target
from . import messages, problems
from .cache import EXPLAINING, CachedStages, Drawn
from .catalogue import catalogue, preset_state
from .change_panel import first_change
from .exercises import usual_presets
from .exports import export
from .loading import with_source
from .null_runs import NullRun, null_recipe, table_bytes
from .playing import growth_order, painted, walkers
from .presets import Preset
from .readout import USUAL_DISPERSAL, Lens, readout
from .room import with_room
from .shelf import Shelf
from .state import State, changed_paths, copy_path, to_recipe, to_state
from .sweep import Sweep
from .uploads import Reply, Request, Uploads

# Seconds. The first slice lets most jobs finish, so that a drag paints; later ones are short, so
# that a newer request soon takes over.
FIRST_SLICE, LATER_SLICE = 0.4, 0.15
# Seconds for the solver. They are counted as work, so that every machine gets the same answers.
SOLVING = (0.4, 1, 2)
_EXACT_RANGE, _OUTER_RANGE = 0.06, 0.15
_LONGEST_SEARCH = 64  # seconds on the clock, which the user asks for


def _sweep_key(request: Request) -> tuple[str, bool]:
    """Each view has its last sweep of a control, and its last over the steps of a change."""
    return request["view"], bool(request.get("ofSteps"))


class Controller:
    def __init__(
        self,
        recipe: Recipe | None = None,
        kernel: str = "auto",
        presets: Sequence[Preset] = (),
        with_links: bool = False,
        lesson: str | None = None,
    ) -> None:
        """Start from the recipe, or else the first preset. Links are for a page of its own.

        `lesson` names the preset whose instructions and locks apply to the recipe.
        """
        presets = presets or usual_presets()
        self._kernel = check_kernel(kernel)
        self._stages, self._terrains = CachedStages(self._kernel), dict[str, OwnTerrain]()
        self._sweeps: dict[tuple[str, bool], Sweep] = {}  # see `_sweep_key`
        self._null_runs: dict[tuple[str, str], NullRun] = {}  # the last of each view and rung
        self._parsed = Kept[Recipe]()
        self._job: tuple[State, Generator[Progress, None, Drawn]] | None = None
        self._shelf = Shelf(presets)
        self._uploads = Uploads(self._terrains, self._shelf)
        self._frames = self._reliefs = self._revision = 0
        self._relief: Raster | None = None
        self._changed: dict[str, int] = {}
        for preset in presets:
            self._admitted(preset.recipe)
        self._state = preset_state(presets[0]) if recipe is None else self._admitted(recipe)
        self._state |= {"preset": lesson} if lesson else {}
        self._usable = recipe or presets[0].recipe
        self.shown: Drawn | None = None
        setup = json.dumps({**catalogue(presets), "initial": self._state, "links": with_links})
        self.values: dict[str, Any] = {"setup": setup, "relief": b"", "frame": b""}
        self._share("python")
        self.values["reply"] = b""

    def recipe(self) -> Recipe:
        """The current state as a recipe; InputError if it is not one."""
        self._usable = self._parsed.get(self._state, lambda: to_recipe(self._state, self._terrains))
        return self._usable

    def usable_recipe(self) -> Recipe:
        """The last state that was a recipe."""
        with suppress(InputError):
            self.recipe()
        return self._usable

    def change(self, recipe: Recipe) -> None:
        """Set the state from Python. The front end takes over only the parts that differ."""
        state = self._admitted(recipe)
        self._revision += 1
        self._changed |= dict.fromkeys(changed_paths(self._state, state), self._revision)
        self._state = state
        self._share("python")

    def finish(self, seconds: float = math.inf) -> Drawn | None:
        """Work on the current state, and show the result if there is one in time."""
        result = self._advance(seconds, (min(seconds, 60),), again=False)
        if not isinstance(result, Drawn):
            return None
        self._show(result, self._stages.measure(result.landscape))
        return result

    def structure(self) -> Structure:
        return self._stages.structure(self.recipe())

    def handle(self, text: str) -> bool:
        """Carry out a request and update `values`. There is always a reply.

        The result says whether the front end has come to rest, so that a host can do chores.
        """
        request: Request = {}
        reply: Reply = {}
        start = time.monotonic()
        try:
            request = dict(json.loads(text))
            with collecting() as notes:
                reply = self._handlers()[request["kind"]](request)
            reply["notes"] = notes
        except PatchscapeError as error:
            reply = {"error": str(error)}
        except (Exception, KeyboardInterrupt) as error:  # the front end must not wait for ever
            traceback.print_exc()
            reply = {"error": f"patchscape failed: {error!r}"}
        body = reply.pop("body", b"")
        reply |= {"id": request.get("id"), "seconds": time.monotonic() - start}
        self.values["reply"] = messages.pack(reply, body)
        return request.get("kind") == "rest"

    def _handlers(self) -> dict[str, Callable[[Request], Reply]]:
        return {
            "draw": self._draw,
            "measure": self._measure,
            "range": self._range,
            "upload": lambda request: self._uploads.receive(request, self._state),
            "regrow": lambda request: self._uploads.regrow(request, self._state),
            "export": self._export,
            "reading": self._reading,
            "metrics": self._metrics,
            "sweep": self._sweep,
            "archive": self._archive,
            "chance": self._chance,
            "change": self._begin_change,
            "real": self._real,
            "nulls": self._nulls,
            "nullTable": self._null_table,
            "link": lambda request: self._shelf.link(self._state),
            "follow": lambda request: self._shelf.follow(request["link"]),
            "lesson": lambda request: self._shelf.add_written(request["lesson"]),
            "thumbnail": lambda request: {"picture": self._shelf.thumbnails.of(request["key"])},
            "paint": self._paint,
            "walk": lambda request: walkers(self._drawn().landscape, request),
            "growth": self._growth,
            "rest": lambda request: {},
        }

    def _admitted(self, recipe: Recipe) -> State:
        if (own := own_terrain(recipe)) is not None:
            own.raster()
            self._terrains[own.sha256] = own
        return to_state(recipe)

    def _share(self, author: str) -> None:
        shared = {"state": self._state, "revision": self._revision, "changed": self._changed}
        self.values["shared"] = json.dumps({**shared, "author": author})

    def _draw(self, request: Request) -> Reply:
        state, patience = request["state"], min(request.get("patience", 0), _LONGEST_SEARCH)
        for path, revision in self._changed.items():
            if revision > request["revision"]:  # Python's change crossed this request on the way
                copy_path(self._state, state, path)
        if state != self._state:
            self._state = state
            self._share(request["view"])
        recipe, again = None, bool(request.get("again"))
        try:
            recipe = self.recipe()
            limits = (patience,) if patience else tuple(map(CountedSeconds, SOLVING))
            result = self._advance(LATER_SLICE if again else FIRST_SLICE, limits, again)
        except PatchscapeError as error:
            longer = min(2 * (patience or 2), _LONGEST_SEARCH)
            return {"problem": problems.describe(error, recipe, longer)}
        if isinstance(result, Drawn):
            # There may be a drag, so measuring waits for a pause. A map that is made from
            # another has no structure but the measured one.
            self._show(result, result.landscape.structure if source_for(recipe).map_name else None)
            return {}
        reply: Reply = {"progress": result._asdict()}
        if result is EXPLAINING:
            reply["problem"] = problems.unexplained()
        return reply

    def _advance(self, seconds: float, limits: tuple[float, ...], again: bool) -> Drawn | Progress:
        job, self._job, deadline = self._job, None, time.monotonic() + seconds
        if job is None or not again or job[0] != self._state:
            if job is not None:
                job[1].close()
            job = self._state, self._stages.draw(self.recipe(), limits)
        try:
            while True:
                progress = next(job[1])
                if time.monotonic() >= deadline:
                    self._job = job
                    return progress
        except StopIteration as end:
            drawn: Drawn = end.value
            return drawn

    def _show(self, drawn: Drawn, measured: Structure | None) -> None:
        has_terrain = drawn.landscape.terrain is not None
        if has_terrain and (surface := terrain_raster(drawn.landscape)) is not self._relief:
            self._reliefs, self._relief = self._reliefs + 1, surface
            self.values["relief"] = messages.relief_message(surface, self._reliefs)
        self._frames += 1
        drawn.landscape.array.flags.writeable = False  # later results share it
        self.values["frame"] = messages.frame_message(
            drawn, measured, self._state, self._frames, self._reliefs if has_terrain else 0
        )
        self.shown = drawn

    def _measure(self, request: Request) -> Reply:
        landscape = self._drawn().landscape
        findings = messages.findings(landscape, self._stages.measure(landscape))
        return {"serial": self._frames, "findings": findings}

    def _range(self, request: Request) -> Reply:
        """What the other targets allow; None if they conflict, or if it takes too long."""
        with suppress(PatchscapeError):
            if is_spatial(key := request["key"]):
                recipe = self.recipe()
                structure = self._stages.structure(recipe, CountedSeconds(_EXACT_RANGE))
                where = structure, request["position"], key
                if key in ISOLATION:
                    return {
                        "range": isolation_range(*where, recipe.min_distance, recipe.connectivity)
                    }
                return {"range": possible_range(*where, recipe.connectivity)}
            if (targets := self.recipe().targets) is not None:
                if request["position"] is not None:
                    targets = with_room(self.recipe(), request["position"], key)
                exact = bool(request["exact"])
                seconds = CountedSeconds(_EXACT_RANGE if exact else _OUTER_RANGE)
                ends = allowed_range(
                    targets, request["position"], key, exact=exact, time_limit=seconds, unit=""
                )
                return {"range": [None if end == math.inf else end for end in ends]}
        return {"range": None}

    def _export(self, request: Request) -> Reply:
        name, content = export(
            self._drawn(), request["format"], request.get("codes"), request.get("stretch")
        )
        return {"name": name, "body": content}

    def _drawn(self) -> Drawn:
        if self.shown is None:
            raise InputError("There is no landscape yet.")
        return self.shown

    def _reading(self, request: Request) -> Reply:
        """The value on the map of what a spatial target would bound, if it has one."""
        target = Target(request["position"], "", request["key"], (0, math.inf))
        landscape = self._drawn().landscape
        survey = partial(survey_in_cells, landscape)
        if target.key in ISOLATION:
            value, _ = isolation_reading(target, survey(), USUAL_DISPERSAL)
        else:
            value, *_ = edge_reading(target, landscape, landscape.names, survey)
        return {} if math.isnan(value) else {"reading": value}

    def _metrics(self, request: Request) -> Reply:
        return {"serial": self._frames, "metrics": readout(self._drawn(), Lens.of(request))}

    def _sweep(self, request: Request) -> Reply:
        """A request with values starts a sweep, and one without goes on with it."""
        if "values" in request:
            # The steps of a change are those on show, which need not be made again.
            stages = CachedStages(self._kernel)
            if request.get("ofSteps"):
                stages.own = copy(self._stages.own)
            sweep = Sweep(self.recipe(), self._drawn(), request, stages)
            self._sweeps[_sweep_key(request)] = sweep
            return {"lines": sweep.lines()}
        return {"points": self._sweeps[_sweep_key(request)].advance(LATER_SLICE)}

    def _archive(self, request: Request) -> Reply:
        name = "steps.zip" if request.get("ofSteps") else "sweep.zip"
        return {"name": name, "body": self._sweeps[_sweep_key(request)].archive()}

    def _begin_change(self, request: Request) -> Reply:
        """The state of a change that starts from the map on show."""
        landscape = self._drawn().landscape
        recipe = first_change(landscape, recipe_of(landscape).seed)
        return {"state": with_source(self._state, to_state(recipe))}

    def _paint(self, request: Request) -> Reply:
        recipe = painted(self._drawn().landscape, request)
        return {"state": with_source(self._state, to_state(recipe))}

    def _growth(self, request: Request) -> Reply:
        landscape = self._drawn().landscape
        if (recipe := recipe_of(landscape)).structure is None:
            raise InputError("The patches of this map were not grown.")
        terrain = self._stages.rank(recipe, terrain_raster(landscape))
        return {"body": growth_order(landscape, terrain)}

    def _chance(self, request: Request) -> Reply:
        """The state whose null maps are of the map on show."""
        landscape = self._drawn().landscape
        recipe = null_recipe(landscape, recipe_extent(recipe_of(landscape)).fixed_names)
        return {"state": with_source(self._state, to_state(recipe))}

    def _real(self, request: Request) -> Reply:
        """The real map that the null map on show is of."""
        if (model := recipe_of(self._drawn().landscape).null_model) is None:
            return {}
        return {"body": messages.real_map_message(model.real, "as it is", self._state)}

    def _nulls(self, request: Request) -> Reply:
        """A request with a count starts a null test, and one without goes on with it."""
        which = request["view"], request["rung"]
        if "count" in request:
            self._null_runs[which] = NullRun(self.recipe(), self._drawn(), request, self._kernel)
        return {"nulls": self._null_runs[which].advance(LATER_SLICE)}

    def _null_table(self, request: Request) -> Reply:
        runs = [self._null_runs[request["view"], rung] for rung in request["rungs"]]
        return {"name": "null_test.csv", "body": table_bytes(runs)}
