import numpy as np
import pytest

from patchscape.models import diamond_square


@pytest.mark.parametrize("shape", [(65, 65), (10, 12), (1, 30), (30, 1), (2, 2), (66, 3), (3, 130)])
def test_the_shape_is_the_one_asked_for_and_the_range_is_0_to_1(shape):
    terrain = diamond_square(shape, rng=1)
    assert (terrain.shape, terrain.min(), terrain.max()) == (shape, 0, 1)


def variance(terrain, lag):
    return np.mean((terrain[:, lag:] - terrain[:, :-lag]) ** 2)


@pytest.mark.parametrize("roughness", [0.15, 0.25, 0.35])
def test_displacements_shrink_as_in_flsgen(roughness):
    """Shrinking by 2**(-2 * roughness) a level gives a Hurst exponent of twice the roughness."""
    terrains = [diamond_square((257, 257), roughness, rng=seed) for seed in range(8)]
    slopes = [np.log2(variance(t, 32) / variance(t, 4)) / 6 for t in terrains]
    assert np.mean(slopes) == pytest.approx(2 * roughness, abs=0.1)


def test_rows_and_columns_are_equally_rough_on_an_oblong_grid():
    terrains = [diamond_square((70, 400), 0.2, rng=seed) for seed in range(10)]
    assert np.mean([variance(t, 3) / variance(t.T, 3) for t in terrains]) == pytest.approx(1, 0.05)


def test_one_seed_gives_the_same_hills_at_another_roughness():
    def likeness(*pairs):
        return np.corrcoef([diamond_square((99, 80), r, rng=s).ravel() for r, s in pairs])[0, 1]

    assert likeness((0.4, 1), (0.45, 1)) > 0.98
    assert likeness((0.4, 1), (0.4, 2)) < 0.9
