import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from oracles import KEYS, index, label, patch_areas

import patchscape as ps
from patchscape.grid.labels import find_patches


@given(
    st.tuples(st.integers(1, 40), st.integers(1, 40)),
    st.integers(1, 4),
    st.sampled_from([4, 8]),
    st.integers(0, 999),
)
def test_patches_and_indices_agree_with_scipy_and_the_formulas(shape, kinds, connectivity, seed):
    rng = np.random.default_rng(seed)
    cells, outside = rng.integers(0, kinds, shape), rng.random(shape) < seed % 3 / 5
    outside[0, 0] = False
    structure = ps.extract_structure(np.ma.masked_array(cells, outside), None, connectivity)
    cells[outside] = -5
    assert structure.names == tuple(str(value) for value in np.unique(cells[~outside]))
    labels = find_patches(cells, connectivity).labels()
    for name in structure.names:
        areas = patch_areas(cells, int(name), connectivity)
        expected = {key: float(index(key, areas, int((~outside).sum()))) for key in KEYS[1:]}
        assert structure.indices(name) == {"AREA": list(areas), **expected}
        theirs, count = label(cells == int(name), connectivity)
        assert len(set(zip(labels[theirs > 0], theirs[theirs > 0], strict=True))) == count


def test_a_saved_landscape_gives_back_its_named_structure(tmp_path):
    classes = [ps.ClassStructure("forêt", [9, 30]), ps.ClassStructure("none", [])]
    structure = ps.Structure((20, 30), classes)
    ps.generate(structure, rng=1).save(tmp_path / "a.tif")
    assert ps.extract_structure(tmp_path / "a.tif") == structure


@pytest.mark.parametrize(
    ("raster", "classes", "message"),
    [
        ([[0.5, 1.0]], [1], "needs whole numbers, but this holds values such as 0.5"),
        ([[0, 1]], [2], "No cell has the class 2. The values are 0, 1"),
        ([[0, 1]], [1, 1], "listed twice"),
        ([[-1e30, 1]], [1], "set it as the raster's nodata"),
        ([[np.nan]], [1], "no cell inside"),
        (np.arange(2000).reshape(40, 50), None, "does not look like land cover"),
    ],
)
def test_what_is_not_land_cover_is_refused(raster, classes, message):
    with pytest.raises(ps.InputError, match=message):
        ps.extract_structure(raster, classes)
