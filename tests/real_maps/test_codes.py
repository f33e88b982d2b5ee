"""On a map whose classes are its codes, a number is a code: in every function, after any save."""

import numpy as np
import pytest
import rioxarray
from front_end import FrontEnd
from helpers import UTM, command, raster, told
from hypothesis import given
from hypothesis import strategies as st

import patchscape as ps
from patchscape.explorer import Controller

pytestmark = pytest.mark.filterwarnings("ignore:Use `@` matmul")  # of rioxarray

# As on any real sheet of CORINE, some of the codes from 1 to 44 do not occur. Code c has c cells.
PRESENT = [code for code in range(1, 45) if code not in (5, 9, 24)]
CORINE = np.array([[code] * code + [44] * (50 - code) for code in PRESENT], np.uint8)
REAL = ps.read_landscape(CORINE, georeference=UTM)
NAMED = ps.read_landscape([[1, 1, 2, 3, 3, 3, 41]], {"forest": 1, "water": 2, "town": [3, 41]})


@pytest.fixture(autouse=True)
def in_scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def codes_of_first_class(landscape):
    return np.unique(CORINE[landscape.array == 0]).tolist()


@pytest.mark.parametrize("codes", ["", "--codes positive", "--codes source"])
@pytest.mark.parametrize("ending", ["tif", "asc", "npy", "png"])
@pytest.mark.parametrize("forest", ["23..25", "23,24,25"])
def test_convert_takes_the_same_codes_after_any_save(ending, codes, forest):
    raster("clc.tif", CORINE)
    command(f"convert clc.tif -o clip.{ending} --crop {codes}")
    command(f"convert clip.{ending} -o forest.tif --class forest={forest}")
    merged = ps.read_landscape("forest.tif")
    assert (codes_of_first_class(merged), merged.source_codes["forest"]) == ([23, 25], 23)


@given(st.sets(st.integers(0, 12), min_size=2), st.sets(st.integers(0, 12), min_size=1))
def test_reading_twice_takes_the_cells_that_reading_once_does(present, wanted):
    cover = np.array([sorted(present)])
    again, _ = told(lambda: ps.read_landscape(ps.read_landscape(cover), {"a": wanted}))
    assert np.array_equal(again.array == 0, np.isin(cover, list(wanted)))


def test_every_function_takes_a_number_as_a_code():
    assert ps.measure(REAL, "class", "CA", classes=[23, "25"])["CA"].tolist() == [23, 25]
    assert np.count_nonzero(REAL.patch_ids(23)) == 23
    assert REAL.to_geopandas(23)["AREA"].tolist() == [23]
    assert ps.extract_structure(REAL, [23], fixed=[25]).classes[0].areas == (23,)
    assert ps.read_landscape(REAL, [25, 23]).names == ("25", "23")
    assert ps.NullModel(REAL, 23, background=44).classes == ("23",)
    assert ps.Change(REAL, [], protected=[23, 25]).protected.sum() == 48
    homes = ps.walk(REAL, 23, walkers=5, rng=1).paths[:, 0].astype(int)
    assert set(CORINE[tuple(homes.T)]) == {23}
    REAL.save_conefor("nodes.txt", "links.txt", 23, units="cells")
    assert np.loadtxt("nodes.txt")[1] == 23
    REAL.save("real.tif")
    assert command("metrics real.tif -m CA --classes 23").stdout.split()[1].split(",")[3] == "23"


def test_a_code_that_the_clip_lacks_is_not_a_position():
    table, said = told(lambda: ps.measure(REAL, "class", "CA", classes=[24]))
    assert (table["class"].tolist(), table["CA"].tolist()) == (["24"], [0])
    assert "a number is a code" in said
    for call in (
        lambda: ps.NullModel(REAL, 24),
        lambda: ps.Change(REAL, [], protected=24),
        lambda: ps.Series(ps.Change(REAL, []), metrics="24.NP"),
        lambda: told(lambda: REAL.patch_ids(24)),
        lambda: told(lambda: ps.extract_structure(REAL, [24])),
    ):
        with pytest.raises(ps.InputError, match=r"(class|named) 24"):
            call()


def test_the_keys_of_codes_are_codes_too():
    resistances = {code: 100 + code for code in range(1, 45)}
    assert np.array_equal(REAL.to_xarray(codes=resistances), CORINE + 100)
    by_position = {value: 100 + code for value, code in enumerate(PRESENT)}
    assert np.array_equal(REAL.to_xarray(codes=by_position), CORINE + 100)


def test_on_a_map_with_names_a_number_in_doubt_is_remarked():
    table, said = told(lambda: ps.measure(NAMED, "class", "CA", classes=[1]))
    assert table["class"].tolist() == ["water"]
    assert "1 is the value of water, but the code of forest" in said
    assert ps.measure(NAMED, "class", "CA", classes=[3, 41])["CA"].tolist() == [4]
    with pytest.raises(ps.InputError, match="41 is merged with 3 into town"):
        ps.measure(NAMED, classes=[41])
    assert told(lambda: REAL.structure[23])[1].startswith("23 is the value of 27")
    assert REAL.structure[43].areas == (43,)


def test_the_explorer_means_the_class_that_was_clicked(tmp_path):
    front = FrontEnd(Controller(ps.Recipe(change=ps.Change(REAL, []), seed=1), "python"))
    assert front.draw() is None
    lines = front.export("Metrics CSV", tmp_path).read_text("utf-8-sig").splitlines()
    assert [int(line.split(",")[0]) for line in lines[1:]] == PRESENT
    assert front.ask("walk", position=1, mortality=0.1)["notes"] == []


def test_too_many_codes_are_an_error_or_no_work_at_all():
    assert codes_of_first_class(ps.read_landscape(REAL, {"a": range(43, 10**12)})) == [43, 44]
    for call in (ps.read_landscape, lambda *a: ps.measure(a[0], classes=a[1])):
        with pytest.raises(ps.InputError, match="too many values"):
            call(CORINE, range(10**12))


WOODS = ps.read_landscape(CORINE, {"forest": "10..30", "water": "31..40"}, georeference=UTM)


@pytest.mark.parametrize(
    "computed",
    [
        lambda a: (a == 0).astype(int),
        lambda a: a + 1,
        lambda a: (a == 1) * 1.0,
        lambda a: a.where(a != 1, 0),
        lambda a: abs(a),
    ],
)
@pytest.mark.parametrize("origin", ["to_xarray", "rioxarray", "saved again"])
def test_a_computed_array_does_not_inherit_the_class_names(computed, origin):
    WOODS.save("woods.tif")
    with rioxarray.open_rasterio("woods.tif") as opened:
        array = computed(opened.load() if origin == "rioxarray" else WOODS.to_xarray())
    if origin == "saved again":
        array.astype("int16").rio.to_raster("computed.tif")
    source = "computed.tif" if origin == "saved again" else array
    table, said = told(lambda: ps.measure(source, "class", "CA"))
    assert "seems to be computed" in said
    assert table["class"].tolist() == [str(int(value)) for value in np.unique(array)]


def test_a_comparison_is_plain_in_every_role():
    is_forest = WOODS.to_xarray() == 0
    assert ps.measure(is_forest, "class", "CA")["class"].tolist() == ["0", "1"]
    assert np.array_equal(ps.Change(WOODS, [], protected=is_forest).protected, WOODS.array == 0)


@pytest.mark.parametrize(
    "part",
    [
        lambda a: a[5:30, 2:9],
        lambda a: a[20:22, 3:5],
        lambda a: a.where(a.x < a.x[20]),
        lambda a: a.where(a.x < a.x[20], -1),
        lambda a: a.astype("float32"),
        lambda a: a.rio.reproject("EPSG:32632"),
    ],
)
def test_a_part_of_an_array_keeps_them(part):
    assert ps.read_landscape(part(WOODS.to_xarray())).names == ("forest", "water")
