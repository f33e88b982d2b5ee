"""`generate`: a recipe made from arguments, and run."""

from __future__ import annotations

from . import checks
from .errors import InputError
from .georeference import Georeference
from .io.raster import RasterLike
from .landscape import Landscape
from .recipe import Recipe
from .streams import Rng, to_seed
from .structure import Structure
from .targets import Targets


def generate(
    structure: Structure | Targets,
    terrain: RasterLike | None = None,
    *,
    roughness: float = 0.5,
    terrain_dependency: float = 0.5,
    min_distance: int = 2,
    max_distance: int | None = None,
    connectivity: int = 4,
    rng: Rng = None,
    kernel: str = "auto",
    invert_terrain: bool = False,
    resample_terrain: bool = False,
    max_try: int = 100,
    max_try_patch: int = 100,
    repair: bool = True,
    georeference: Georeference | None = None,
    time_limit: float | None = 60,
    progress: bool = True,
) -> Landscape:
    """Grow the patches of a structure on a terrain.

    Parameters
    ----------
    structure : Structure or Targets
        Targets are solved first, with the same seed.
    terrain : path, array, masked array, rasterio dataset or models.Model, optional
        By default a diamond-square terrain. Only the order of its values matters.
    roughness : float
        Of the diamond-square terrain, from 0 to 1. Lower is rougher.
    terrain_dependency : float
        From 0 (round patches that ignore the terrain) to 1 (always the lowest neighbour).
    min_distance : int
        The least number of cells between two patches of a class.
    max_distance : int, optional
        If given, that least gap varies from place to place between the two.
    connectivity : 4 or 8
        The neighbours that join cells into patches, and that distances are counted in.
    rng : int or numpy.random.Generator, optional
        The seed. Without one, a seed is drawn and kept as the landscape's `seed`.
    kernel : {"auto", "python", "numba"}
        All give the same cells; "auto" takes the quicker.
    invert_terrain : bool
        Grow towards high ground instead of low.
    resample_terrain : bool
        Interpolate a terrain that lies on another grid than the landscape, instead of refusing it.
    max_try, max_try_patch : int
        How often the landscape, and each patch, may be started.
    repair : bool
        Where growth gets stuck, move cells between the patches to make room. Without it, the
        landscape is only started again, as in flsgen.
    georeference : Georeference, optional
        By default the mask's, else the terrain's, else flsgen's.
    time_limit : float or None
        In seconds, for solving, and again for meeting spatial targets. It decides whether there is
        a landscape, but never which.
    progress : bool
        Show a bar during long work, on a terminal or in a notebook.

    Raises
    ------
    PlacementError
        The patches did not fit.
    InfeasibleError
        A spatial target is beyond a bound of geometry.
    NotReachedError
        A spatial target was not reached. The error holds the closest landscape.

    Examples
    --------
    >>> import patchscape as ps
    >>> structure = ps.Structure((40, 60), [ps.ClassStructure("forest", [50, 100, 300])])
    >>> landscape = ps.generate(structure, terrain_dependency=0.8, rng=1)
    >>> int((landscape.array == 0).sum()), landscape.extract_structure() == structure
    (450, True)
    """
    if not isinstance(structure, Structure | Targets):
        raise InputError(
            f"structure must be a Structure or Targets, but is {checks.shown(structure)}. "
            "Use solve, read_structure or Structure.from_dict."
        )
    recipe = Recipe(
        targets=structure if isinstance(structure, Targets) else structure.targets,
        structure=structure if isinstance(structure, Structure) else None,
        terrain=terrain,
        roughness=roughness,
        invert_terrain=invert_terrain,
        resample_terrain=resample_terrain,
        terrain_dependency=terrain_dependency,
        min_distance=min_distance,
        max_distance=max_distance,
        connectivity=connectivity,
        max_try=max_try,
        max_try_patch=max_try_patch,
        repair=repair,
        georeference=georeference,
        seed=to_seed(rng),
    )
    return recipe.run(kernel=kernel, time_limit=time_limit, progress=progress)
