import json

import numpy as np
import pytest
import rasterio
from click.testing import CliRunner
from oracles import assert_exact, meets, patch_areas

import patchscape as ps
from patchscape.cli import main


def test_every_target_file_of_flsgen_is_solved_and_placed(data):
    paths = sorted(data.glob("flsgen/targets_*.json"))
    assert len(paths) == 9
    for path in paths:
        targets = ps.read_targets(path)
        for seed in range(3):
            structure = ps.solve(targets, rng=seed)
            assert meets(targets, structure), path.name
            assert_exact(ps.generate(structure, rng=seed).array, structure)


def test_a_structure_that_flsgen_wrote_has_the_indices_that_flsgen_gave(data):
    path = data / "flsgen" / "struct_target.json"
    structure = ps.read_structure(path)
    for entry in json.loads(path.read_bytes())["classes"]:
        ours = structure.indices(entry.pop("name"))
        assert {key: pytest.approx(ours[key]) for key in entry} == entry
    assert_exact(ps.generate(structure, rng=1).array, structure)


def test_new_caledonia_is_extracted_and_regrown_from_the_command_line(data, tmp_path):
    forest, elevation = (data / "new_caledonia" / name for name in ("forest.tif", "elevation.tif"))
    structure = tmp_path / "nc.json"
    for command in (
        ["extract_structure", "-c", "8", forest, structure, 0, 1],
        ["generate", "-c", 8, "-T", 0.9, "-l", elevation, "--seed", 1, tmp_path / "out", structure],
    ):
        result = CliRunner().invoke(main, list(map(str, command)))
        assert result.exit_code == 0, result.output
    with rasterio.open(forest) as real, rasterio.open(tmp_path / "out_nc.tif") as grown:
        assert (grown.crs, grown.transform) == (real.crs, real.transform)
        assert np.array_equal(grown.read_masks(1), real.read_masks(1))
        before, after = real.read(1), grown.read(1)
    areas = [patch_areas(after, value, 8) for value in (0, 1)]
    assert areas == [patch_areas(before, value, 8) for value in (0, 1)]
    assert sum(map(len, areas)) == 11_040
    assert_exact(after, ps.read_structure(structure), 8)
    again = ps.read_recipe(tmp_path / "out_nc.tif")
    assert all(np.array_equal(again.run(kernel=k).array, after) for k in ("python", "numba"))
