import numpy as np
import pytest
import rasterio
from hypothesis import given
from hypothesis import strategies as st
from oracles import label
from scipy import ndimage, sparse, spatial, stats

import patchscape as ps
from patchscape import models
from patchscape.grid.distances import tessellation
from patchscape.models import _gibbs_mosaic, _voronoi
from patchscape.models._chance import distinct_cells, stream_of

SHAPE = 60, 90
Y, X = np.indices(SHAPE)


def test_random_is_uniform_and_uncorrelated():
    surface = models.random(SHAPE, rng=1)
    assert stats.kstest(surface.ravel(), "uniform").pvalue > 0.01
    assert np.abs([*models.correlogram(surface, 3).values()]).max() < 0.05


@pytest.mark.filterwarnings("ignore:percolation came out constant")
def test_percolation_is_binomial_or_exact():
    counts = [models.percolation(SHAPE, 0.3, rng=seed).sum() for seed in range(100)]
    assert stats.kstest(counts, stats.norm(1620, (1620 * 0.7) ** 0.5).cdf).pvalue > 0.01
    assert np.nansum(models.percolation(SHAPE, 777 / 3600, True, mask=X < 60, rng=1)) == 777
    assert models.percolation(SHAPE, 1).all()


def test_curdling_keeps_the_papers_count_at_each_level():
    cells = models.curdling((512, 512), (0.75, 0.75, 0.5), divisions=8, rng=1)
    assert cells.sum() == 73_728
    assert set(cells.reshape(64, 8, 64, 8).sum((1, 3)).ravel()) == {0, 32}
    assert cells.reshape(8, 64, 8, 64).any((1, 3)).sum() == 48
    wheyed = models.curdling((16, 16), 0.5, (0, 0.25), rng=1)
    assert set(wheyed.reshape(4, 4, 4, 4).sum((1, 3)).ravel()) == {4, 8}


@pytest.mark.parametrize("direction", [0, 30, 90, 225])
def test_gradients_keep_their_angle_on_an_oblong_grid(direction):
    ahead = (X - 44.5) * np.sin(np.radians(direction)) - (Y - 29.5) * np.cos(np.radians(direction))
    plane = (ahead - ahead.min()) / np.ptp(ahead)
    for found, expected in [
        (models.planar_gradient(SHAPE, direction), plane),
        (models.edge_gradient(SHAPE, direction), -abs(ahead)),
        (models.wave_gradient(SHAPE, 2.5, direction), np.sin(5 * np.pi * plane)),
        (models.linear_feature(SHAPE, 0.1, direction), np.exp(-abs(ahead) / 9)),
        (models.central_place(SHAPE, 0.1), np.exp(-np.hypot(X - 44.5, Y - 29.5) / 9)),
    ]:
        assert np.allclose(found, (expected - expected.min()) / np.ptp(expected), atol=1e-6)


@given(
    st.integers(1, 50), st.integers(2, 50), st.sampled_from([0, 0.01, 0.1, 0.6]), st.integers(0, 99)
)
def test_distances_are_scipys(rows, cols, density, seed):
    sources = np.random.default_rng(seed).random((rows, cols)) < density
    sources.flat[0], sources.flat[1 + seed % (sources.size - 1)] = False, True
    expected = ndimage.distance_transform_edt(~sources)
    assert np.allclose(models.distance_gradient((rows, cols), sources), expected / expected.max())


def test_perlin_octaves_are_smooth_and_sit_at_their_frequency():
    def spectrum(**options):
        surface = models.perlin((128, 256), 8, rng=1, **options)
        return (np.abs(np.fft.rfft((surface - surface.mean()) * np.hanning(256))) ** 2).sum(0)

    one, three = spectrum(octaves=1), spectrum(octaves=3)
    assert 2 <= one.argmax() <= 8
    assert one[20:].sum() / one.sum() < 0.002 < 0.01 < three[20:].sum() / three.sum()


@pytest.mark.parametrize("nugget", [0, 0.4])
def test_a_gaussian_field_is_normal_with_exponential_correlation(nugget):
    surface = models.gaussian_field((400, 500), 3, nugget, rng=1)
    found = models.correlogram(surface, 6, False)
    for angle, step in ((0, 1), (90, 1), (45, 2**0.5)):
        assert found[angle] == pytest.approx(
            (1 - nugget) * np.exp(-np.arange(1, 7) * step / 3), abs=0.03
        )
    assert stats.normaltest(surface[::15, ::15].ravel()).pvalue > 0.01


@pytest.mark.parametrize(("least", "most"), [(5, 12), (8, 8)])
def test_rectangles_have_sides_within_their_bounds(least, most):
    surface = models.rectangular_clusters((200, 200), least, most, rng=1)
    values = np.unique(surface, return_inverse=True)[1].reshape(surface.shape) + 1
    boxes = [values[box] == i for i, box in enumerate(ndimage.find_objects(values), 1)]
    assert tuple(np.max([box.shape for box in boxes], axis=0)) == (most, most)
    assert {box.shape[0] for box in boxes if box.all()} >= set(range(least, most + 1))


@pytest.mark.parametrize(
    ("module", "make", "gap"),
    [(_voronoi, models.voronoi, 1), (_gibbs_mosaic, models.gibbs_mosaic, 7.8)],
)
def test_each_cell_of_a_mosaic_has_its_nearest_points_value(monkeypatch, module, make, gap):
    drawn = []
    monkeypatch.setattr(module, "tessellation", lambda *a: drawn.append(a[1]) or tessellation(*a))
    surface = make(SHAPE, 40, rng=1).ravel()
    points = np.column_stack(np.divmod(drawn[0], 90))
    away = spatial.distance.cdist(np.column_stack([Y.ravel(), X.ravel()]), points)
    assert len(set(surface)) == 40
    assert np.array_equal(away[surface[:, None] == surface[drawn[0]]], away.min(1))
    assert gap <= spatial.distance.pdist(points).min() < gap + 3


def test_a_mosaic_field_has_convex_level_facets():
    surface = models.mosaic_field(SHAPE, 12, rng=1)
    assert 6 < len(np.unique(surface)) <= 1 + 12 * 13 // 2
    for line in (*surface, *surface.T):  # a convex facet is crossed once
        assert np.count_nonzero(np.diff(line)) + 1 == len(set(line))


@pytest.mark.parametrize("probability", [0.02, 0.3, 0.55])
def test_random_clusters_are_percolation_clusters_spread_to_the_nearest_cells(probability):
    surface = models.random_clusters(SHAPE, probability, rng=1)
    labels, count = label(models.percolation(SHAPE, probability, rng=1), 4)
    assert (
        len(np.unique(surface))
        == count
        == len(set(zip(labels[labels > 0], surface[labels > 0], strict=True)))
    )
    own = np.full(SHAPE, np.inf)
    for value in np.unique(surface):
        own[surface == value] = ndimage.distance_transform_edt((surface != value) | (labels == 0))[
            surface == value
        ]
    assert np.allclose(own, ndimage.distance_transform_edt(labels == 0))


def test_the_neighbour_model_is_as_clumped_as_drawing_cells_one_by_one():
    def drawn(seed):
        rng, cells = np.random.default_rng(seed), np.zeros((32, 32), bool)
        for (y, x), u in zip(rng.integers(1, 31, (20_000, 2)), rng.random(20_000), strict=True):
            beside = cells[y - 1, x] or cells[y + 1, x] or cells[y, x - 1] or cells[y, x + 1]
            cells[y, x] |= u < (0.8 if beside else 0.05)
            if cells[y, x] and cells.sum() == 450:
                return cells[1:-1, 1:-1]
        raise AssertionError

    ours = [models.neighbour((30, 30), 2, 0.8, 0.05, rng=seed) == 1 for seed in range(40)]
    assert {cells.sum() for cells in ours} == {450}
    edges = [[np.diff(c).sum() for c in each] for each in (ours, map(drawn, range(40)))]
    assert np.mean(edges[0]) == pytest.approx(np.mean(edges[1]), rel=0.05)


def test_a_least_cost_network_joins_its_nodes_at_the_least_cost():
    network = models.least_cost_network(SHAPE, 9, rng=1) == 0
    assert label(network, 8)[1] == 1
    assert network.flat[distinct_cells(stream_of(1, 0), SHAPE, 9, "")].all()
    costs = np.exp(6 * models.diamond_square(SHAPE, 0.2, rng=1).astype(float)).ravel()
    cells = np.column_stack([Y.ravel(), X.ravel()])
    links = spatial.KDTree(cells).sparse_distance_matrix(
        spatial.KDTree(cells), 1.5
    ).tocsr() @ sparse.diags(costs)
    path = np.flatnonzero(models.least_cost_network(SHAPE, 2, rng=1) == 0)
    start, end = distinct_cells(stream_of(1, 0), SHAPE, 2, "")
    along = sparse.csgraph.dijkstra(links[path][:, path], indices=path.searchsorted(start))
    assert along[path.searchsorted(end)] == pytest.approx(
        sparse.csgraph.dijkstra(links, indices=start)[end], rel=0.03
    )


def test_seed_expansion_is_the_posts_repeated_filter_on_a_centred_map(tmp_path):
    cells, diamond = (
        models.seed_expansion(SHAPE, 0.002, 0, rng=1),
        np.add.outer(*[abs(np.arange(-2, 3))] * 2) <= 2,
    )
    assert 3 < cells.sum() < 25
    for _ in range(4):
        cells = ndimage.maximum_filter(cells, footprint=diamond, mode="constant")
    assert np.array_equal(models.seed_expansion(SHAPE, 0.002, 4, rng=1), cells)
    models.seed_expansion_map(rng=1).save(tmp_path / "a.tif")
    with rasterio.open(tmp_path / "a.tif") as dataset:
        assert (tuple(dataset.bounds), dataset.res, dataset.crs.to_epsg()) == (
            (-500, -500, 500, 500),
            (1, 1),
            26916,
        )
        assert np.array_equal(dataset.read(1), models.seed_expansion((1000, 1000), rng=1))


@pytest.mark.parametrize("orientation", ["longest", "random", "horizontal", "vertical"])
def test_a_partition_is_a_tree_of_halves_within_the_ratio(orientation):
    tree = models.binary_space_partition((255, 384), 100, orientation, 4, rng=1)
    assert len(np.unique(tree.labels)) == len(tree.leaves) == 100
    for a, b in zip(tree.nodes[1::2], tree.nodes[2::2], strict=True):
        parent = tree.nodes[a.parent]
        assert (b.parent, a.height) == (a.parent, parent.height + 1)
        assert a.rows * a.cols + b.rows * b.cols == parent.rows * parent.cols
        allowed = {
            "vertical": {parent.rows > 4 * (parent.cols // 2)},
            "horizontal": {parent.cols <= 4 * (parent.rows // 2)},
            "longest": {parent.rows > parent.cols, parent.rows >= parent.cols},
            "random": {True, False},
        }
        assert (a.cols == parent.cols) in allowed[orientation]  # whether the cut is horizontal
        assert abs(a.rows - b.rows) + abs(a.cols - b.cols) <= 1
    ratios = np.array([tree.nodes[leaf].cols / tree.nodes[leaf].rows for leaf in tree.leaves])
    assert 1 / 4 <= ratios.min() <= ratios.max() <= 4
    for height in range(4):
        assert (
            len(np.unique(tree.groups(height))) == len(np.unique(tree.surface(height))) == 2**height
        )
        assert len(set(zip(tree.labels.ravel(), tree.groups(height).ravel(), strict=True))) == 100


def test_a_partition_splits_with_the_mean_probability_and_never_hangs():
    surface = np.where(X < 45, 0.2, 0.8)
    right = [
        models.binary_space_partition(SHAPE, 3, probability=surface, rng=s).heights[0, -1] == 2
        for s in range(400)
    ]
    assert stats.binomtest(int(sum(right)), 400, 0.8).pvalue > 0.01
    assert (
        len(models.binary_space_partition((7, 9), 63, probability=np.full((7, 9), 1e-12)).leaves)
        == 63
    )
    for shape, patches, probability in (
        ((7, 9), 64, None),
        (SHAPE, 2, 0 * X),
        (SHAPE, 99, X + Y == 0),
    ):
        with pytest.raises(ps.InputError, match="cannot be reached"):
            models.binary_space_partition(shape, patches, probability=probability)


def test_farmland_lies_low_and_natural_classes_follow_the_elevation():
    landscape = models.classify(models.Model("farmland"), shape=(200, 200), rng=2)
    elevation = models.diamond_square((200, 200), 0.35, rng=2)
    rock, scrub, forest, *farmed = (elevation[landscape.array == value] for value in range(6))
    assert forest.max() <= scrub.min() <= scrub.max() <= rock.min()
    assert all(each.mean() < forest.mean() for each in farmed)


def test_operations_keep_masks_and_weigh_as_stated():
    clusters, surface = (
        models.voronoi(SHAPE, 9, rng=1),
        models.mask(models.spectral(SHAPE, rng=1), Y < X),
    )
    assert (np.nanmin(surface), np.nanmax(surface), np.isnan(surface).sum()) == (
        0,
        1,
        (Y >= X).sum(),
    )
    assert np.allclose(models.invert(surface), 1 - surface, atol=1e-6, equal_nan=True)
    means = models.cluster_mean(clusters, surface, 8)
    inside = (clusters == clusters[0, -1]) & (Y < X)
    assert np.allclose(means[inside], surface[inside].mean())
    blended = models.cluster_blend(clusters, [surface], [1, 3], 8)
    assert np.allclose(blended, clusters / 4 + 3 * means / 4, equal_nan=True)
    with pytest.raises(ps.InputError, match="must have one shape"):
        models.blend([clusters, clusters.T])


def test_a_classified_surface_is_a_landscape_with_a_real_rasters_proportions(tmp_path):
    real = np.where(X < 9, 11, np.where(Y < 20, 42, 7))
    landscape = models.classify(models.voronoi(SHAPE, 9, rng=1), models.proportions_of(real))
    assert [(c.name, sum(c.areas)) for c in landscape.structure.classes] == [
        ("7", 3240),
        ("11", 540),
        ("42", 1620),
    ]
    assert (
        sum(len(c.areas) for c in landscape.structure.classes) < 60
    )  # a split plateau is no speckle
    landscape.save(tmp_path / "a.tif")
    assert ps.extract_structure(tmp_path / "a.tif") == landscape.structure
    surface = models.spectral((512, 512), 0.2, rng=1)
    habitat = models.habitat(surface, 73_728 / 512**2).array == 0
    assert (habitat.sum(), surface[habitat].min() >= surface[~habitat].max()) == (73_728, True)
