"""No argument is dropped without a word, and a recipe never claims cells that it does not give."""

import numpy as np
import pytest
import rasterio
from front_end import FrontEnd
from helpers import UTM, WOOD, command, raster, told

import patchscape as ps
from patchscape import models
from patchscape.explorer import Controller
from patchscape.explorer.start import starting_recipe

pytestmark = pytest.mark.usefixtures("in_scratch_folder")

NOISE = np.random.default_rng(0).random((40, 40), "float32")
DEM = np.random.default_rng(1).random((120, 120), "float32")
WINDOW = UTM.replace(x=UTM.x + 30 * 50, y=UTM.y - 30 * 20)
PERLIN, AREAS = models.Model("perlin"), ps.Structure((40, 40), [ps.ClassStructure("wood", [9, 16])])
HALVES = ps.Proportions((9, 9), [1, 1])
TWO = ps.Targets((60, 60), [ps.ClassTargets(name, NP=(4, 16), PLAND=10) for name in "ab"])
TWICE = [(lambda a, b: a == 2 * b, ["a", "b"])]
EDGED = ps.Structure((40, 40), [ps.ClassStructure("wood", [9], spatial={"TE": 14})])
FREE = ps.Targets((40, 40), [ps.ClassTargets("wood")])

UNUSED = {
    "roughness has no effect, since the terrain's model": lambda: ps.generate(WOOD, models.Model("diamond_square"), roughness=0.9),
    "roughness has no effect, since it is for": lambda: ps.generate(WOOD, NOISE, roughness=0.9),
    "roughness has no effect": lambda: ps.Recipe(targets=WOOD, terrain=PERLIN).replace(roughness=0.9),
    "resample_terrain has": lambda: ps.generate(WOOD, PERLIN, resample_terrain=True),
    "terrain_seed has": lambda: ps.Recipe(targets=WOOD, terrain=NOISE, terrain_seed=3),
    "spread has": lambda: ps.Recipe(structure=AREAS, spread="equal"),
    "spread has no": lambda: ps.Recipe.from_dict({"structure": AREAS.to_dict(), "spread": "equal"}),
    "min_distance has": lambda: ps.Recipe(proportions=HALVES, min_distance=3),
    "repair has": lambda: ps.Recipe(proportions=HALVES).replace(repair=False),
    "2 colours, but only 1": lambda: ps.Recipe(targets=WOOD, colours=["#000000"] * 2),
    "own spatial targets": lambda: ps.Recipe(targets=FREE, structure=EDGED),
    "IS_SQUARE has": lambda: ps.Recipe(targets=FREE.replace_class(0, IS_SQUARE=True), structure=AREAS),
    "dispersal options have": lambda: ps.measure([[1]], dispersal_distance=5),
    "dispersal options have no": lambda: ps.Series(WOOD, between="edge"),
    "dispersal_probability has": lambda: ps.measure([[1]], metrics="IIC", dispersal_distance=5, dispersal_probability=0.1),
    "edge_tolerance has": lambda: ps.extract_structure([[1]], edge_tolerance=5),
    "levels has": lambda: models.curdling((30, 30), curds=[0.5, 0.5], levels=4, rng=1),
    "matrix=5 is used": lambda: models.classify(NOISE, models.proportions_of([[1, -1]]), matrix=5),
    "fixed_structure has": lambda: ps.Series(ps.Recipe(proportions=HALVES), replicates=2, fixed_structure=True),
    "terrain.roughness is varied too": lambda: ps.Series(WOOD, {"roughness": [0, 1], "terrain.roughness": [0]}),
    "where terrain.model is not": lambda: ps.Series(WOOD, {"roughness": [0, 1], "terrain.model": ["perlin"]}),
    "terrain has no effect": lambda: starting_recipe(PERLIN, NOISE, None, {}),
    "by position, not by name": lambda: ps.compare(TWO.replace(classes=TWO.classes[::-1]), ps.solve(TWO)),
}  # fmt: skip

# ruff: noqa: E501


@pytest.mark.parametrize("words", UNUSED)
def test_an_argument_without_effect_is_named(words):
    with pytest.warns(ps.PatchscapeWarning, match=words) as caught:
        UNUSED[words]()
    assert [warning.filename for warning in caught] == [__file__]


def test_a_setting_that_a_later_change_outdates_gives_no_warning():
    recipe = ps.Recipe(targets=WOOD, roughness=0.2, spread="equal", min_distance=3)
    classified = recipe.replace(terrain=PERLIN, proportions=HALVES).run().recipe
    assert ps.Recipe.from_dict(classified.to_dict()) == classified


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("make t.json -o a.tif -R 0.9 -l n.npy", "roughness has no effect"),
        ("generate a s.json -R 0.9 -l n.npy", "roughness has no effect"),
        ("make s.json -o a.tif --spread equal", "spread has no effect"),
        ("series t.json -o a -T 0.9 --vary terrain_dependency=0", "terrain_dependency is varied"),
        ("structure a t.json -s RANDOM", "RANDOM runs the same search"),
        ("model random --mask m.tif --centre -o a.tif", "--centre has no effect"),
        ("extract_structure m.tif a.json --edge-tolerance 5", "edge_tolerance has no effect"),
    ],
)
def test_an_option_without_effect_is_named(line, words):
    WOOD.save("t.json")
    AREAS.save("s.json")
    np.save("n.npy", NOISE)
    raster("m.tif", np.full((4, 4), 5, "uint8"))
    assert words in command(line).stderr


def test_the_spread_survives_in_the_recipe():
    structure = ps.solve(WOOD, rng=1, spread="equal")
    ps.generate(structure, rng=1).save("equal.tif")
    assert ps.read_recipe("equal.tif").replace(seed=2).run().structure["wood"].areas == (80,) * 5
    assert (
        ps.Series(structure, {"wood.NP": [4]}).recipe(1).run().structure["wood"].areas == (100,) * 4
    )
    assert starting_recipe(structure, None, None, {}).spread == "equal"


def test_constraints_are_not_lost_without_a_word():
    ps.generate(ps.solve(TWO, rng=1, constraints=TWICE), rng=1).save("a.tif")
    recipe = ps.read_recipe("a.tif")
    recipe.replace(terrain_dependency=1).run()
    ps.Series(recipe, replicates=2, fixed_structure=True).recipe(2)
    for work in (
        lambda: recipe.replace(seed=3),
        lambda: ps.Series(recipe, replicates=2),
        lambda: ps.Series(recipe, {"a.PLAND": [5, 6]}, fixed_structure=True),
    ):
        with pytest.warns(ps.PatchscapeWarning, match="constraints.* do not hold"):
            work()
    assert "constraints" in command("make a.tif -o b.tif --seed 3").stderr
    front = FrontEnd(Controller(recipe, "python"))
    assert front.draw() is None
    assert "constraints" in front.frame["notes"][0]


def test_roughness_is_varied_beside_the_terrains_model():
    series = ps.Series(WOOD, {"terrain.model": ["diamond_square"], "roughness": [0.1, 0.9]})
    assert [series.recipe(n).roughness for n in (1, 2)] == [0.1, 0.9]


def resampled_by_each_route(folder):
    plain = ps.Recipe(targets=WOOD, terrain="dem.tif", resample_terrain=True, seed=1)
    first = ps.generate(WOOD, "dem.tif", resample_terrain=True, georeference=WINDOW, rng=1)
    yield first.recipe
    yield plain.replace(georeference=WINDOW)
    yield first.recipe.replace(georeference=UTM).replace(georeference=WINDOW)
    yield first.recipe.replace(targets=WOOD.replace_class(0, NP=2))
    WOOD.save("t.json")
    AREAS.save("s.json")
    place = f"-l dem.tif --resample-terrain -x {WINDOW.x} -y {WINDOW.y}"
    for line, name in (
        ("make t.json -o a.tif", "a.tif"),
        ("generate a s.json", "a_s.tif"),
        ("series t.json -o many", "many/landscape_1.tif"),
    ):
        command(f"{line} {place}")
        yield ps.read_recipe(name)
    front = FrontEnd(Controller(first.recipe, "python"))
    assert front.draw() is None
    exec(front.export("Copy as Python", folder).read_text("utf-8"), names := {})
    yield names["landscape"].recipe


def test_a_terrain_is_resampled_to_the_given_place(tmp_path):
    raster("dem.tif", DEM)
    for recipe in resampled_by_each_route(tmp_path):
        landscape = recipe.run()
        assert np.allclose(landscape.terrain, DEM[20:60, 50:90], atol=1e-4)
        assert landscape.georeference == WINDOW


def test_a_stretched_terrain_stays_so_under_its_own_georeference():
    first = ps.generate(WOOD, raster("dem.tif", DEM), resample_terrain=True, rng=1)
    assert first.georeference == UTM.replace(resolution=90)
    again = ps.generate(
        WOOD, "dem.tif", resample_terrain=True, georeference=first.georeference, rng=1
    )
    assert again.recipe == first.recipe


def test_a_terrain_that_is_labelled_as_lying_elsewhere_is_named():
    with pytest.warns(ps.PatchscapeWarning, match="used as if it lay there"):
        ps.generate(WOOD, raster("dem.tif", NOISE), georeference=WINDOW)
    with pytest.warns(ps.PatchscapeWarning, match="lie at different places"):
        models.blend(["dem.tif", raster("other.tif", NOISE, WINDOW)])


def test_a_file_lends_its_place_through_a_resize_and_to_an_explorer():
    mask = raster("m.tif", np.full((40, 40), 5, "uint8"))
    targets = WOOD.replace(mask=mask)
    assert ps.generate(targets.replace(shape=(30, 30))).georeference == UTM
    assert ps.Series(targets, {"nbRows": [30]}).recipe(1).run().georeference == UTM
    for source in (PERLIN, ps.Recipe(targets=WOOD, georeference=WINDOW)):
        assert starting_recipe(source, None, mask, {}).run().georeference == UTM


@pytest.mark.parametrize("name", ["edited.tif", "edited.png"])
def test_an_edited_landscape_does_not_claim_its_old_recipe(name, host):
    landscape = ps.generate(WOOD, rng=1)
    landscape.array[:] = landscape.array[::-1].copy()  # even with the same areas
    with pytest.warns(ps.PatchscapeWarning, match="cells were changed"):
        landscape.save(name)
    with pytest.warns(ps.PatchscapeWarning, match=f"{name}: Its cells were changed"):
        ps.read_recipe(name)


@pytest.mark.parametrize("has_checksum", [True, False], ids=["now", "release 1"])
def test_an_edit_by_another_program_is_noticed(has_checksum):
    landscape = ps.generate(WOOD, rng=1)
    landscape.save("a.tif")
    with rasterio.open("a.tif") as old:
        tags = {k: v for k, v in old.tags().items() if has_checksum or "CHECKSUM" not in k}
    for cells, words in ((landscape.array, ""), (landscape.array[10:], "were changed")):
        with rasterio.open(raster("b.tif", cells, nodata=-9999), "r+") as new:
            new.update_tags(**tags)
        said = told(lambda: ps.read_recipe("b.tif"))[1]
        assert (words in said, bool(said)) == (True, bool(words))


def test_the_closest_landscape_does_not_claim_its_recipe():
    WOOD.replace_class(0, SHAPE=1).save("t.json")
    command("make t.json -o a.tif --closest near.tif --time-limit 5 -m 1 --seed 1", 4)
    with pytest.warns(ps.PatchscapeWarning, match="closest landscape"):
        ps.read_recipe("near.tif")


def test_a_patch_with_a_squares_area_is_no_square():
    squares = FREE.replace_class(0, IS_SQUARE=True)
    assert not ps.compare(squares, ps.generate(AREAS, rng=1))[0].met
    assert ps.compare(squares, ps.generate(squares, rng=1))[0].met


def test_the_warnings_of_a_series_come_once_from_any_workers():
    gappy = np.where(NOISE < 0.1, np.nan, NOISE)
    series = ps.Series(ps.Recipe(targets=WOOD, terrain=gappy), replicates=4)
    assert told(lambda: series.run("out", workers=2))[1].count("The terrain has no data") == 1


def test_a_result_without_a_place_takes_that_of_a_new_terrain_or_mask():
    recipe, path = ps.generate(WOOD).recipe, raster("dem.tif", NOISE)
    for change in ({"terrain": path}, {"targets": WOOD.replace(mask=path)}):
        assert recipe.replace(**change).run().georeference == UTM
