"""Every source in the table goes through every route. A new one gets these by being listed."""

import inspect
import json
import pickle
import typing

import numpy as np
import pytest
import rasterio
from front_end import FrontEnd
from helpers import UTM, command, raster, told

import patchscape as ps
from patchscape.explorer import Controller, links
from patchscape.explorer.start import starting_recipe
from patchscape.options import GROWTH_OPTIONS
from patchscape.rasters.extent import extent_of
from patchscape.sources import all_sources, source_for

pytestmark = pytest.mark.usefixtures("in_scratch_folder")

SHAPE = 30, 40
COAST = np.tri(*SHAPE, 28, dtype=bool)
LAKE = np.zeros(SHAPE, bool)
LAKE[20:26, 3:9] = True


def _extent(grid):
    given = {"shape": SHAPE} if grid == "plain" else {"mask": COAST}
    if grid == "fixed land":
        given["fixed"] = ps.read_landscape(LAKE.astype(int), {"lake": 1})
    return extent_of(ps.Targets(classes=[ps.ClassTargets("any")], georeference=UTM, **given))


@pytest.fixture(scope="module", params=all_sources(), ids=lambda source: source.name)
def source(request):
    return request.param


@pytest.fixture(scope="module", params=["plain", "masked", "fixed land"])
def grid(request):
    return request.param


@pytest.fixture(scope="module")
def recipe(source, grid):
    return ps.Recipe(**source.fields_for(source.example(_extent(grid))), seed=5)


@pytest.fixture(scope="module")
def made(recipe):
    return recipe.run(kernel="python")


def assert_same(landscape, made):
    assert np.array_equal(landscape.array, made.array)
    assert (landscape.names, landscape.georeference) == (made.names, made.georeference)


def test_it_has_a_field_of_the_recipe_and_a_public_class(source):
    for field, kind in source.fields.items():
        assert field in inspect.signature(ps.Recipe).parameters
        assert getattr(ps, kind.__name__) is kind


def test_it_keeps_to_its_mask_its_fixed_land_and_its_place(source, recipe, made, grid):
    assert source_for(made.recipe).name == source.name
    assert made.georeference == UTM
    assert np.array_equal(made.array != made.nodata, COAST | (grid == "plain"))
    assert (made.array == made.names.index("forest")).any()
    if grid == "fixed land":
        assert np.array_equal(made.array == made.names.index("lake"), LAKE)


def test_the_seed_decides_the_cells_and_the_kernel_does_not(recipe, made):
    assert_same(recipe.run(kernel="numba"), made)
    assert not np.array_equal(recipe.replace(seed=6).run().array, made.array)


def test_its_stored_recipe_gives_its_cells(source, recipe, made):
    for each in (recipe, made.recipe):
        each.save("recipe.json")
        stored = ps.read_recipe("recipe.json")
        assert stored == each
        assert stored.to_dict()["version"] >= source.since
        assert_same(stored.run(), made)


@pytest.mark.parametrize("name", ["a.tif", "a.png"])
def test_its_file_reads_back_with_its_recipe(made, name):
    made.save(name)
    assert_same(ps.read_landscape(name), made)
    assert_same(ps.read_recipe(name).run(), made)


def test_its_file_has_the_codes_that_are_asked_for(made):
    codes = {"matrix": 7} | {name: 40 + i for i, name in enumerate(made.names)}
    made.save("a.tif", codes=codes)
    with rasterio.open("a.tif") as file:
        assert np.array_equal(file.read(1) == codes["forest"], made.array == 0)
    assert_same(ps.read_landscape("a.tif"), made)


def test_it_pickles(source, recipe, made):
    value = source.value(recipe)
    assert pickle.loads(pickle.dumps(value)) == value
    assert type(value).__module__.encode() not in pickle.dumps(value)
    assert_same(pickle.loads(pickle.dumps(recipe)).run(), made)
    assert_same(pickle.loads(pickle.dumps(made)).recipe.run(), made)


def test_the_explorer_draws_links_and_exports_it(source, recipe, made, tmp_path):
    front = FrontEnd(Controller(starting_recipe(source.value(recipe), None, None, {"seed": 5})))
    assert front.draw() is None
    assert np.array_equal(front.cells, made.array)
    assert_same(ps.Recipe.from_dict(links.decode(front.ask("link")["link"], [])).run(), made)
    exec(front.export("Copy as Python", tmp_path).read_text("utf-8"), script := {})
    assert_same(script["landscape"], made)
    other = FrontEnd(Controller(starting_recipe(None, None, None, {})))
    assert "error" not in other.load("document", front.export("GeoTIFF", tmp_path))
    assert other.draw() is None
    assert np.array_equal(other.cells, made.array)


def test_the_command_line_makes_it_and_misses_no_target(recipe, made):
    recipe.save("recipe.json")
    assert "NOT MET" not in command("make recipe.json -o a.tif").output
    assert_same(ps.read_landscape("a.tif"), made)


def test_a_series_of_it_is_run_stored_and_read(recipe, tmp_path):
    series = ps.Series(recipe, {}, replicates=2, metrics=["forest.CA"], units="cells")
    series.run("folder", workers=1)
    folder = ps.read_series("folder")
    table = folder.table()
    assert table["status"].tolist() == ["ok", "ok"]
    maps = [ps.read_landscape(tmp_path / "folder" / name) for name in table["file"]]
    assert table["CA_forest"].tolist() == [(each.array == 0).sum() for each in maps]
    assert not np.array_equal(maps[0].array, maps[1].array)
    assert_same(folder.series.recipe(2).run(), maps[1])


def _other_value(option):
    if isinstance(option.default, bool):
        return not option.default
    return {"terrain_dependency": 0.9, "connectivity": 8}.get(option.name, 3)


@pytest.mark.parametrize("name", GROWTH_OPTIONS)
def test_an_option_that_it_does_not_use_changes_nothing_and_is_never_dropped(source, name):
    recipe = ps.Recipe(**source.fields_for(source.example(_extent("plain"))), seed=5)
    value = _other_value(GROWTH_OPTIONS[name])
    if name in source.options:
        assert len(told(lambda: ps.Series(recipe, {name: [value]}))[0]) == 1
        return
    changed, said = told(lambda: recipe.replace(**{name: value}))
    assert f"{name} has no effect" in said or source.settled_options(recipe).get(name) == value
    assert np.array_equal(changed.run().array, recipe.run().array)
    with pytest.raises(ps.InputError, match="cannot be varied here"):
        ps.Series(recipe, {name: [value]})


def test_it_takes_a_terrain_from_a_file_or_says_that_it_has_no_effect(source, tmp_path):
    value, heights = source.example(_extent("plain")), ps.models.perlin(SHAPE, rng=1)
    path = raster(tmp_path / "hills.tif", heights)
    recipe, said = told(lambda: ps.Recipe(**source.fields_for(value), terrain=path, seed=5))
    if "invert_terrain" not in source.options:
        assert "terrain has no effect" in said
        return
    made = recipe.run()
    assert np.array_equal(made.terrain, heights)
    made.recipe.save("recipe.json")
    assert_same(ps.read_recipe("recipe.json").run(), made)


def test_it_takes_the_place_of_every_other_source_and_stands_beside_none(source):
    own = source.fields_for(source.example(_extent("plain")))
    for other in all_sources():
        if other.name != source.name:
            theirs = other.fields_for(other.example(_extent("plain")))
            assert source_for(ps.Recipe(**theirs).replace(**own)).name == source.name
            with pytest.raises(ps.InputError, match="needs targets or a structure, or else"):
                ps.Recipe(**theirs, **own)


def test_the_page_is_told_of_it(source):
    setup = json.loads(Controller(starting_recipe(None, None, None, {})).values["setup"])
    [told_of] = [each for each in setup["sources"] if each["name"] == source.name]
    assert told_of["keys"] == list(source.fields)


def test_the_annotation_of_its_field_can_be_resolved(source):
    hints = typing.get_type_hints(ps.Recipe)
    assert all(hints[field] == kind | None for field, kind in source.fields.items())
