"""Where classes share a polygon of one value, each gets one piece of it."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import ndimage

import patchscape as ps

CROPS = {"wheat": 30, "maize": 25, "rape": 15, "grass": 20, "fallow": 10}


def most_pieces(cells, fields):
    pairs = np.unique(np.stack([fields.ravel(), cells.ravel()]), axis=1).T
    return max(ndimage.label((fields == field) & (cells == crop))[1] for field, crop in pairs)


@given(st.integers(0, 999), st.integers(6, 40))
def test_a_field_is_cut_into_whole_pieces(seed, count):
    parts = ps.models.binary_space_partition((60, 80), patches=count, max_ratio=4, rng=seed)
    cells = ps.models.classify(parts.surface(), CROPS, rng=seed).array
    assert np.bincount(cells.ravel()).tolist() == [48 * share for share in CROPS.values()]
    large = [
        label
        for label in np.unique(parts.labels)
        if min(np.ptp(np.nonzero(parts.labels == label), axis=1))
    ]
    assert most_pieces(np.where(np.isin(parts.labels, large), cells, 0), parts.labels) == 1


@pytest.mark.parametrize(("name", "version"), [("voronoi", 3), ("spectral", 1)])
def test_only_a_surface_with_plateaus_needs_the_new_version(name, version):
    model = ps.models.Model(name)
    made = ps.models.classify(model, CROPS, shape=(80, 80), rng=1)
    of_array = ps.models.classify(model.surface((80, 80), rng=1), CROPS, rng=1)
    assert np.array_equal(made.array, of_array.array)
    assert [each.recipe.to_dict()["version"] for each in (made, of_array)] == [version] * 2
