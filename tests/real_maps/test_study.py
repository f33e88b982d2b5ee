"""A whole study on Augusta, and the manual's examples for other programs against their rules."""

import json
import re
from pathlib import Path

import numpy as np
import pylandstats
import pytest
import rasterio
import rasterio.features
import rasterio.warp
from cases import ROOT
from helpers import command
from land import AUGUSTA_AREA as AREA
from land import AUGUSTA_CLASSES
from oracles import label, patch_areas

import patchscape as ps

# pylandstats uses what its own libraries have deprecated.
pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning", "ignore::FutureWarning")

FOREST = {"NP": 40, "CA": "4500 ha", "AREA": ["5 ha", "300 ha"], "ED": ["40 m/ha", "45 m/ha"]}


def in_python(source):
    real = ps.read_landscape(source, AUGUSTA_CLASSES, mask="area.geojson")
    real.save("real.tif", codes="source")
    kept = ps.read_landscape(real, ["water", "town"])
    landscape = ps.generate(
        ps.Targets(classes=[ps.ClassTargets("forest", **FOREST)], fixed=kept), rng=1
    )
    landscape.save("grown.tif", codes="positive")
    landscape.save_patch_ids("ids.tif")


def by_commands(source):
    merging = "--class forest=41,42,43 --class water=11 --class town=21..24"
    Path("augusta.tif").write_bytes(source.read_bytes())
    command(f"convert augusta.tif -o real.tif {merging} --mask area.geojson --codes source")
    command("convert real.tif -o kept.tif --class water=water --class town=town")
    Path("t.json").write_text(
        json.dumps({"fixed": "kept.tif", "classes": [{"name": "forest", **FOREST}]})
    )
    report = command(
        "make t.json -o grown.tif --codes positive --patch-ids ids.tif --seed 1"
    ).stdout
    assert re.search(r"CA +4,500 ha +4,500 ha +met", report)


def read(path, like):
    with rasterio.open(path) as dataset:
        assert (dataset.transform, dataset.crs) == (like.transform, like.crs)
        return dataset.read(1, masked=True).filled(0)


def test_a_study_on_augusta_in_python_and_by_commands(data, tmp_path, monkeypatch):
    source, results = data / "fragstats" / "augusta_nlcd.tif", []
    with rasterio.open(source) as augusta:
        codes, shape = augusta.read(1), rasterio.warp.transform_geom("EPSG:4326", augusta.crs, AREA)
    inside = rasterio.features.geometry_mask([shape], codes.shape, augusta.transform, invert=True)
    assert 0.3 < inside.mean() < 0.8
    water, town = inside & (codes == 11), inside & np.isin(codes, [21, 22, 23, 24])
    for study in (in_python, by_commands):
        (folder := tmp_path / study.__name__).mkdir()
        monkeypatch.chdir(folder)
        Path("area.geojson").write_text(json.dumps(AREA))
        study(source)
        real, grown, ids = (read(f"{name}.tif", augusta) for name in ("real", "grown", "ids"))
        assert np.array_equal(real > 0, inside)
        assert np.array_equal(real == 41, inside & np.isin(codes, [41, 42, 43]))

        assert np.array_equal(grown > 0, inside)
        assert np.array_equal(grown == 3, water)
        assert np.array_equal(grown == 4, town)
        hectares = 0.09 * np.array(patch_areas(grown, 2, 4))
        assert (len(hectares), hectares.sum()) == (40, pytest.approx(4500))
        assert 5 <= hectares[0] <= hectares[-1] <= 300

        theirs = pylandstats.Landscape("grown.tif", neighborhood_rule="4")
        assert (theirs.number_of_patches(class_val=2), theirs.total_area(class_val=2)) == (
            40,
            pytest.approx(4500),
        )
        assert theirs.proportion_of_landscape(2) == pytest.approx(100 * 50_000 / inside.sum())
        assert 40 <= theirs.edge_density(class_val=2) <= 45

        patches = label(grown == 2, 4)[0]
        assert len(set(zip(patches[patches > 0], ids[patches > 0], strict=True))) == 40
        table = ps.measure("grown.tif", "patch", ["AREA"], classes=["forest", "water", "town"])
        assert np.bincount(ids.ravel())[table["patch"]].tolist() == table["AREA"].tolist()
        assert np.array_equal(ps.read_recipe("grown.tif").run().array == 0, grown == 2)
        results.append(grown)
    assert np.array_equal(*results)


@pytest.fixture(scope="module")
def examples(tmp_path_factory):
    """The folder that the manual's page on other programs has filled, and that page's names."""
    text, folder = (
        (ROOT / "docs" / "other-programs.md").read_text("utf-8"),
        tmp_path_factory.mktemp("page"),
    )
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(folder)
        exec("\n".join(re.findall(r"```python\n(.*?)```", text, re.DOTALL)), names := {})
    return folder, names


def ascii_grid(path):
    """Its header and cells, provided that it has exactly the six usual lines, in their order."""
    lines = path.read_text("ascii").splitlines()
    header = {key: float(value) for key, value in map(str.split, lines[:6])}
    assert list(header) == ["ncols", "nrows", "xllcorner", "yllcorner", "cellsize", "NODATA_value"]
    cells = np.loadtxt(lines[6:])
    assert cells.shape == (header["nrows"], header["ncols"])
    return header, cells


def test_fragstats_and_pylandstats_see_the_whole_landscape(examples):
    folder, names = examples
    with rasterio.open(folder / "positive.tif") as dataset:
        assert dataset.read(1).min() > 0
    theirs = pylandstats.Landscape(folder / "positive.tif")
    for row in names["ours"].rows():
        assert theirs.proportion_of_landscape(row["TYPE"]) == pytest.approx(row["PLAND"])
    assert theirs.proportion_of_landscape(2) == 25


def test_rangeshifter_and_netlogo_get_their_grids(examples):
    folder, _ = examples
    (header, habitat), (_, patches), (_, costs), (_, netlogo) = grids = [
        ascii_grid(folder / f"{name}.asc") for name in ("habitat", "patches", "costs", "netlogo")
    ]
    assert "cellsize 30\n" in (folder / "habitat.asc").read_text()
    assert np.unique(habitat).tolist() == [1, 2, 3]
    assert np.array_equal(patches > 0, habitat == 2)
    assert (patches.min(), len(np.unique(patches)), costs.min()) == (0, 13, 1)
    assert np.array_equal(netlogo, habitat)
    maps, ids = (
        [ascii_grid(folder / "dynamic" / f"{kind}_0{step}.asc") for step in range(3)]
        for kind in ("landscape", "patches")
    )
    assert all(other == header for other, _ in grids + maps + ids)
    assert [(cells.min(), (cells == 2).mean()) for _, cells in maps] == [
        (1, 0.25),
        (1, 0.2),
        (1, 0.15),
    ]
    assert np.array_equal(ids[0][1], patches)
    assert np.array_equal(ids[2][1] > 0, maps[2][1] == 2)


def test_circuitscape_gets_resistances_and_regions(examples):
    (header, resistance), (other, regions), (third, smooth) = (
        ascii_grid(examples[0] / f"{name}.asc") for name in ("resistance", "regions", "smooth")
    )
    assert header == other == third
    assert np.unique(resistance).tolist() == [1, 2.5, 50]
    assert np.array_equal(regions != header["NODATA_value"], resistance == 1)
    assert (regions[resistance == 1] >= 1).all()
    assert (smooth.min(), smooth.max()) == (1, 100)


def test_conefor_gets_each_node_and_each_pair_once(examples):
    nodes, links = ((examples[0] / name).read_text() for name in ("nodes.txt", "distances.txt"))
    assert re.fullmatch(r"(\d+\t[\d.]+\n){12}", nodes)
    assert re.fullmatch(r"(\d+\t\d+\t[\d.]+\n){66}", links)
    pairs = {frozenset(line.split()[:2]) for line in links.splitlines()}
    assert (len(pairs), set().union(*pairs)) == (66, set(nodes.split()[::2]))


def test_a_gis_gets_a_colour_table_and_names(examples):
    with rasterio.open(examples[0] / "map.tif") as dataset:
        assert dataset.colorinterp[0].name == "palette"
        assert len({dataset.colormap(1)[code] for code in (1, 2, 3)}) == 3
        assert any(name.endswith("map.tif.aux.xml") for name in dataset.files)
    assert "<Category>marsh</Category>" in (examples[0] / "map.tif.aux.xml").read_text()
