"""flsgen's own jar, called through JPype."""

from __future__ import annotations

import json
from pathlib import Path
from typing import Any

import jpype
import numpy as np

import patchscape as ps


class Flsgen:
    def __init__(self, jar: Path) -> None:
        jpype.startJVM(classpath=[str(jar)])

    def _new(self, name: str) -> Any:
        return jpype.JClass(f"org.flsgen.{name}")

    def read(self, structure: ps.Structure) -> Any:
        """The structure as flsgen reads it from the JSON that patchscape writes."""
        outside: Any = [] if structure.mask is None else np.flatnonzero(~structure.mask)
        cells = jpype.JArray(jpype.JInt)(np.asarray(outside, np.int32))
        text = json.dumps(structure.to_dict())
        read = self._new("solver.LandscapeStructure").fromJSON(text, *structure.shape, cells)
        for position, patches in enumerate(structure.classes):
            if sorted(read.getPatchSizes(position)) != list(patches.areas):
                raise RuntimeError(f"flsgen read other areas for {patches.name}")
        return read

    def terrain(self, shape: tuple[int, int], values: Any = None, roughness: float = 0.5) -> Any:
        grid = self._new("grid.regular.square.RegularSquareGrid")(*shape)
        terrain = self._new("solver.Terrain")(grid)
        if values is None:
            terrain.generateDiamondSquare(roughness)
        else:
            terrain.loadFromData(jpype.JArray(jpype.JDouble)(np.asarray(values, float).ravel()))
        return terrain

    def generate(self, structure: Any, terrain: Any, td: float, distance: int, nbs: int) -> None:
        generator = self._new("solver.LandscapeGenerator")(structure, nbs, distance, terrain)
        if not generator.generate(float(td), 100, 100, False):
            raise RuntimeError("flsgen did not place the patches")

    def solve(self, targets: ps.Targets) -> Any:
        """A structure by random search, or None after 60 s."""
        read = self._new("solver.LandscapeStructureSolver").readFromJSON
        solver = read(json.dumps(targets.to_dict()), *targets.shape, jpype.JArray(jpype.JInt)(0))
        solver.build()
        solver.setRandomSearch()
        return solver.findSolution(60)

    def cells(self, structure: Any, terrain: Any) -> Any:
        """With the settings of the vignette of use case 2; None if the patches do not fit."""
        generator = self._new("solver.LandscapeGenerator")(structure, 4, 4, terrain)
        return (
            np.array(generator.getRasterGrid()) if generator.generate(0.8, 2, 20, False) else None
        )
