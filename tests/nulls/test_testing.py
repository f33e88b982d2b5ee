"""The null test: its statistics, its calibration, its failures, and its command."""

import io
import pickle

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner
from distributed import Client
from helpers import UTM, raster
from land import CODES, NAMES
from null_models import clustered, p_values
from oracles import edge
from scipy import stats
from spacing_oracles import mean_gap

import patchscape as ps
from patchscape.cli import main

REAL = ps.read_landscape(CODES, NAMES, georeference=UTM)
pytestmark = pytest.mark.filterwarnings("ignore:With keep")


def run(metrics="ENN_MN", classes="forest", **options):
    return ps.null_test(REAL, classes, metrics, **{"n": 5, "rng": 1, "workers": 1, **options})


def frame(test):
    return pd.DataFrame(test.table())


def northern(landscape):
    return (landscape.array[:30] == 0).sum()


def test_the_table_is_that_of_the_null_maps_as_scipy_measures_them():
    test = run(["TE", "ENN_MN", northern], keep=["areas", "amount"], n=12)
    assert list(test.table())[:9] == "keep metric observed mean sd low high z p".split()  # noqa: SIM905
    measures = {
        "TE": lambda each: edge(each.array, 0),
        "ENN_MN": lambda each: mean_gap(each.array, 0, 4),
        "northern": northern,
    }
    for row in test.table().rows():
        measure = measures[row["metric"]]
        values = np.array([measure(test.landscape(row["keep"], k + 1)) for k in range(12)])
        real, sd = measure(REAL), values.std(ddof=1)
        p = 2 * (1 + min((values <= real).sum(), (values >= real).sum())) / 13
        expected = real, values.mean(), sd, *np.quantile(values, [0.025, 0.975])
        assert list(row.values())[2:9] == pytest.approx(
            [*expected, (real - values.mean()) / sd, min(p, 1)]
        )
    first = ps.null_landscape(REAL, "forest", "amount", rng=1)
    assert np.array_equal(test.landscape("amount").array, first.array)


@pytest.mark.parametrize("units", ["cells", "fragstats"])
def test_a_metric_that_a_rung_holds_fixed_gets_no_p(units):
    metrics = ["CA", "MESH", "ED", "AI", "SHAPE_MN", "GYRATE_AM", "ENN_MN", "water.NP", "SHDI"]
    table = frame(run(metrics, units=units))
    assert table.groupby("keep", sort=False)["fixed"].apply(
        lambda f: "".join(" x"[x] for x in f)
    ).to_dict() == {
        "amount": "x      xx",
        "areas": "xx     xx",
        "edge": "xxxx   xx",
        "shapes": "xxxxxx xx",
    }
    assert table["p"].isna().tolist() == table["z"].isna().tolist() == table["fixed"].tolist()


@pytest.mark.parametrize(("keep", "trials"), [("amount", 60), ("shapes", 60), ("areas", 60)])
def test_p_is_uniform_on_maps_of_the_same_null_model(keep, trials):
    """benchmarks/null_models.py does this for every null model, with more trials and more maps."""
    found = p_values(keep, trials, n=7)
    counts = [(found == p).sum() for p in (0.25, 0.5, 0.75, 1)]
    assert sum(counts) == trials
    assert stats.chisquare(counts).pvalue > 0.01


def test_patches_that_are_planted_in_clusters_are_found_out():
    test = ps.null_test(
        clustered(1), 0, "ENN_MN", keep=["areas", "edge", "shapes"], n=19, rng=1, workers=1
    )
    assert test.table()["p"].tolist() == [0.1] * 3
    assert (test.table()["z"] < -3).all()


def test_failed_and_undefined_nulls_are_counted():
    def fragile(landscape):
        if landscape.seed is not None and landscape.seed % 3 == 0:
            raise ZeroDivisionError
        return {"value": northern(landscape), "odd": np.nan if landscape.seed == 1 else 1.0}

    with pytest.warns(ps.PatchscapeWarning) as said:
        test = run(fragile, keep="amount", n=12)
    failed = int((test.nulls["seed"] % 3 == 0).sum())
    assert failed > 0
    assert f"{failed} of 12 null maps failed" in str(said[-1].message)
    assert frame(test)[["n", "failed", "undefined"]].to_numpy().tolist() == [
        [12 - failed, failed, 0],
        [11 - failed, failed, 1],
    ]


def test_a_rung_on_which_every_map_fails_has_its_row_and_its_place_in_the_figure():
    with pytest.warns(ps.PatchscapeWarning, match="2 of 4 null maps failed.*Time ran out"):
        test = run(keep=["edge", "shapes"], n=2, time_limit=1e-9)
    assert frame(test)[["n", "failed"]].to_numpy().tolist() == [[0, 2], [2, 0]]
    figure = test.plot()
    assert "Every null map failed" in [text.get_text() for text in figure.axes[1].texts]
    plt.close(figure)


def test_the_figure_marks_the_real_value_below_each_map():
    test = run(["ENN_MN", "NP"], keep=["amount", "shapes"])
    figure = test.plot()
    maps, gaps, counts = np.reshape(figure.axes, (3, 3))
    assert [axes.get_title() for axes in maps] == ["Real map", "Same amount", "Same patch shapes"]
    assert [axes.lines[0].get_xdata()[0] for axes in gaps[1:]] == [test.table()["observed"][0]] * 2
    assert sum(bar.get_height() for bar in gaps[2].patches) == 5
    assert counts[2].texts[0].get_text() == "held fixed"
    plt.close(figure)
    assert frame(pickle.loads(pickle.dumps(test))).equals(frame(test))


def test_several_classes_functions_and_the_landscape_have_their_rows():
    functions = [lambda each: (each.array[:9] == 0).sum(), lambda each: (each.array[:9] == 2).sum()]
    table = frame(run(["ED", "landscape.ED", "IJI", *functions], ["town", "forest"], keep="amount"))
    assert list(zip(table["metric"], table["class"], strict=True)) == [
        ("ED", "town"), ("ED", "forest"), ("ED", "landscape"), ("IJI", "town"), ("IJI", "forest"),
        ("result_1", ""), ("result_2", ""),
    ]  # fmt: skip


def test_a_folder_resumes_with_its_own_seed(tmp_path):
    seen = []

    def counted(landscape):
        seen.append(landscape.seed)
        return northern(landscape)

    whole = run(counted, keep="areas", rng=None, folder=tmp_path, formats="tif")
    lines = (tmp_path / "table.csv").read_bytes().splitlines(keepends=True)
    (tmp_path / "table.csv").write_bytes(b"".join(lines[:4]))
    del seen[:]
    resumed = run(counted, keep="areas", rng=None, folder=tmp_path, formats="tif")
    assert seen == [None, *whole.nulls["seed"][3:]]
    assert frame(resumed).equals(frame(whole))
    stored = ps.read_landscape(tmp_path / "landscape_4.tif")
    assert np.array_equal(stored.array, resumed.landscape("areas", 4).array)
    in_table = whole.nulls["stayed_forest"][3]  # which has 15 digits
    assert stored.stayed == {"forest": pytest.approx(in_table, rel=1e-14)}


@pytest.mark.filterwarnings("ignore::ResourceWarning", "ignore::DeprecationWarning")
def test_dask_gives_the_same_table():
    with Client(processes=False, n_workers=2, dashboard_address=None) as client:
        spread = run(["ED", northern], n=2, workers=None, executor=client.get_executor(pure=False))
    assert frame(spread).equals(frame(run(["ED", northern], n=2)))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"metrics": "GYRATE"}, "Test GYRATE_MN"),
        ({"metrics": "landscape.CLUMPY"}, "not on the landscape"),
        ({"metrics": []}, "nothing to test"),
        ({"metrics": lambda each: None}, "no number"),
        ({"keep": ["edge", "edge"]}, "once"),
        ({"n": 0}, "n must be"),
        ({"formats": "tif"}, "needs a folder"),
    ],
)
def test_bad_input_names_its_cause(options, message):
    with pytest.raises(ps.InputError, match=message):
        run(**options)


def test_the_command_prints_the_table_and_writes_a_figure_or_one_map(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    raster(tmp_path / "cover.tif", CODES)
    start = "null cover.tif forest --class forest=41,42 --class water=11 --class town=22 --seed 1"

    def command(rest):
        return CliRunner().invoke(main, f"{start} {rest}".split())

    result = command("-m ED,ENN_MN --keep areas,shapes -n 5 --workers 1 --plot test.png")
    printed, expected = (
        pd.read_csv(io.StringIO(result.stdout)),
        run(["ED", "ENN_MN"], keep=["areas", "shapes"]),
    )
    pd.testing.assert_frame_equal(printed, frame(expected), check_dtype=False)
    assert plt.imread("test.png").shape[1] > 1000
    assert "the outline of every patch" in command("--keep shapes --map null.tif").stdout
    assert np.array_equal(
        ps.read_recipe("null.tif").run().array, expected.landscape("shapes").array
    )
    assert "give --keep one null model" in command("--map null.tif").stderr
    assert "is an input" in command("-o cover.tif").stderr
