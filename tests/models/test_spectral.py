import numpy as np
import pytest
from scipy import stats

from patchscape import models


@pytest.mark.parametrize("shape", [(128, 128), (64, 200), (4096,), (32, 40, 48)])
@pytest.mark.parametrize("hurst", [0.1, 0.5, 0.9])
def test_the_power_spectrum_has_the_slope_of_its_hurst_exponent(shape, hurst):
    frequency = np.sqrt(sum(f**2 for f in np.ix_(*map(np.fft.fftfreq, shape))))
    slopes = []
    for seed in range(4):
        power = np.abs(np.fft.fftn(models.spectral(shape, hurst, rng=seed).astype(float))) ** 2
        slopes.append(np.polyfit(np.log(frequency.ravel()[1:]), np.log(power.ravel()[1:]), 1)[0])
    assert np.mean(slopes) == pytest.approx(-(2 * hurst + len(shape)), abs=0.1)


def roughness(field, *steps):
    return np.mean((field - np.roll(field, steps, range(field.ndim))) ** 2)


@pytest.mark.parametrize("shape", [(64, 256), (201, 75)])
def test_neighbour_differences_agree_across_directions(shape):
    fields = [models.spectral(shape, 0.3, rng=seed) for seed in range(20)]
    for one, other in (((1, 0), (0, 1)), ((1, 1), (1, -1))):
        assert np.mean(
            [roughness(f, *one) / roughness(f, *other) for f in fields]
        ) == pytest.approx(1, abs=0.04)


def test_a_higher_exponent_makes_its_own_axis_smoother():
    field = models.spectral((128, 128), (0.9, 0.1), rng=1)
    assert 3 * roughness(field, 1, 0) < roughness(field, 0, 1)
    quick, slow = (models.spectral_series((32, 32), 0.9, h, 32, rng=1) for h in (0.1, 0.9))
    assert 3 * roughness(slow, 1, 0, 0) / slow.var() < roughness(quick, 1, 0, 0) / quick.var()
    assert np.allclose(
        models.spectral_series((32, 32), 0.9, 0.9, 32, 5, rng=1), models.rescale(slow[5])
    )


@pytest.mark.parametrize("periodic", [True, False])
def test_only_a_periodic_field_joins_at_its_edges(periodic):
    fields = np.array([models.spectral((64, 64), 0.7, periodic, rng=seed) for seed in range(20)])
    seam = np.mean((fields[:, 0] - fields[:, -1]) ** 2) / np.mean(np.diff(fields, axis=1) ** 2)
    assert seam < 1.5 if periodic else seam > 10


def first_algorithm(shape, hurst, rng):
    """The paper's flawed algorithm 1: the raw index as the frequency, and no symmetry."""
    draw, radius = np.random.default_rng(rng), np.hypot(*np.indices(shape))
    radius[0, 0] = np.inf
    spectrum = (
        draw.normal(size=shape) * radius ** -(hurst + 1) * np.exp(2j * np.pi * draw.random(shape))
    )
    return np.fft.ifft2(spectrum).real


@pytest.mark.parametrize("hurst", [0.1, 0.5, 0.9])
@pytest.mark.parametrize(("make", "isotropic"), [(models.spectral, True), (first_algorithm, False)])
def test_the_monte_carlo_test_of_the_paper_finds_only_the_flaw(make, isotropic, hurst):
    """100 landscapes of 32 x 32: is the median difference in Moran's I across a right angle 0?"""
    grams = [models.correlogram(make((32, 32), hurst, rng=seed), 8) for seed in range(100)]
    differences = np.array([[g[0] - g[90], g[45] - g[135]] for g in grams])
    assert (stats.wilcoxon(differences).pvalue.min() > 0.001) == isotropic


@pytest.mark.parametrize("periodic", [True, False])
def test_morans_i_is_the_textbook_sum_over_pairs(periodic):
    z = np.random.default_rng(1).random((6, 9))
    z[2, 3] = np.nan
    d, found = z - np.nanmean(z), models.correlogram(z, 3, periodic)
    for angle, (dy, dx) in {0: (-1, 0), 45: (-1, 1), 90: (0, 1), 135: (1, 1)}.items():
        pairs = [
            d[y, x] * d[(y + 3 * dy) % 6, (x + 3 * dx) % 9]
            for y, x in np.ndindex(z.shape)
            if periodic or (0 <= y + 3 * dy < 6 and 0 <= x + 3 * dx < 9)
        ]
        assert found[angle][2] == pytest.approx(np.nanmean(pairs) / np.nanmean(d**2))
