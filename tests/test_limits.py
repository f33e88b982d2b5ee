"""Refusals come before any large allocation, Ctrl-C leaves nothing, and names stay text."""

import base64
import csv
import gzip
import io
import json
import os
import signal
import struct
import subprocess
import sys
import time
import zlib

import numpy as np
import pytest
import rasterio
from cases import ROOT
from click.testing import CliRunner
from front_end import FrontEnd
from helpers import stoppable, thorough

import patchscape as ps
from patchscape.cli import main
from patchscape.explorer import Controller
from patchscape.support import limits

CAPPED = """
import resource, sys
import patchscape as ps, rasterio
from patchscape.cli import main
from patchscape.explorer import links
from patchscape.io import tiff
used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (used + 300 * 2**20,) * 2)
a = ps.ClassTargets("a")
for line in sys.stdin:
    try:
        print("exit", eval(line))
    except ps.PatchscapeError as error:
        print(error)
"""


def link(content):
    return "recipe=" + base64.urlsafe_b64encode(zlib.compress(content, 1)).decode()


@pytest.mark.skipif(sys.platform != "linux", reason="The memory cap is Linux's.")
def test_every_limit_refuses_under_a_memory_cap(tmp_path):
    with rasterio.open(
        tmp_path / "huge.tif", "w", "GTiff", 90_000, 90_000, 1, dtype="float32", sparse_ok=True,
        tiled=True, blockxsize=4096, blockysize=4096, transform=rasterio.Affine(2, 0, 0, 0, -2, 0),
    ):  # fmt: skip
        pass
    header = b"{'descr': '<f8', 'fortran_order': False, 'shape': (90000, 90000)}\n"
    (tmp_path / "huge.npy").write_bytes(b"\x93NUMPY\1\0" + struct.pack("<H", len(header)) + header)
    for name, start in (("huge.asc", b"ncols 90000\nnrows 90000\n"), ("long.json", b"{")):
        with open(tmp_path / name, "wb") as file:
            file.write(start)
            file.truncate(2**30)
    (tmp_path / "deep.json").write_text("[" * 100_000)
    (tmp_path / "bomb").write_text(link(b" " * 400 * 2**20))
    recipe = {"targets": {"nbRows": 9000, "nbCols": 9000, "classes": [{"name": "a"}]}}
    mask = base64.b64encode(zlib.compress(bytes(400 * 2**20), 1)).decode()
    (tmp_path / "mask.json").write_text(json.dumps({**recipe["targets"], "mask": mask}))
    ps.Targets((15000, 15000), [ps.ClassTargets("a", NP=5e7)]).save(tmp_path / "many.json")
    (tmp_path / "bomb.gz").write_bytes(gzip.compress(bytes(400 * 2**20), 1))
    cases = {
        "ps.Targets((20_000, 20_000), [a])": "250,000,000",
        "ps.models.spectral((20_000, 20_000))": "250,000,000",
        "ps.measure('huge.tif')": "250,000,000",
        "tiff.read_file(tiff.Path('huge.tif'))": "250,000,000",
        "ps.measure('huge.asc')": "250,000,000",
        "ps.measure('huge.npy')": "250,000,000",
        "ps.Targets((99, 99), [a] * 1001)": "1 to 1,000 classes",
        "ps.solve(ps.Targets((9000, 9000), [a.replace(NP=3e6)]))": "limit is 2,000,000",
        "ps.generate(ps.Targets((15000, 15000), [a.replace(NP=5e7)]))": "limit is 2,000,000",
        "ps.generate(ps.Targets((15000, 15000), [a.replace(NP=9, CA=5)]))": "Raise CA to 9",
        "ps.generate(ps.Targets((15000, 15000), [a.replace(NP=1, CA=99, TE=2)]))": "TE of at least",
        "ps.generate(ps.Targets((15000, 15000), [a]), time_limit='soon')": "time_limit must",
        "main('make many.json -o a.tif -r 30 -s 3163'.split(), standalone_mode=False)": "exit 1",
        "ps.measure('bomb.gz')": "not a raster",
        "ps.ClassStructure('a', range(1, 10**9))": "limit is 2,000,000",
        "ps.read_targets('long.json')": "over 64 MB",
        "ps.read_targets('deep.json')": "32 levels",
        "ps.read_targets('mask.json')": "mask is damaged",
        "links.decode(open('bomb').read(), [])": "over 64 MB",
        f"links.decode({link(json.dumps(recipe).encode())!r}, [])": "16,000,000",
        "ps.Series(ps.Targets((9, 9), [a]), {'a.CA': '1:1e15'})": "100,000 values",
    }
    result = subprocess.run(
        [sys.executable, "-c", CAPPED],
        input="\n".join(cases),
        cwd=tmp_path,
        text=True,
        capture_output=True,
    )
    assert result.stderr.startswith("Error: The landscape needs 50,000,000 patches")
    for (case, words), line in zip(cases.items(), result.stdout.splitlines(), strict=True):
        assert words in line, case


def test_the_manual_gives_every_limit():
    text = (ROOT / "docs" / "limits.md").read_text("utf-8")
    for name, value in vars(limits).items():
        if name.startswith("MAX_"):
            assert (f"{value >> 20} MB" if "BYTES" in name else f"| {value:,}") in text, name


@pytest.mark.skipif(os.name != "posix", reason="It sends a signal.")
@pytest.mark.parametrize(
    "line",
    [
        "make big.json -o out.tif --kernel python",
        "make big.json -o out.tif --kernel numba --no-repair -D 200 -m 1000000",
        "make small.json -o out.asc",
        "structure out hard.json",
        thorough("model farmland -H 8000 -W 8000 -o out.tif"),
    ],
)
def test_ctrl_c_stops_a_command_and_leaves_no_file(tmp_path, line):
    psutil = pytest.importorskip("psutil")
    hard = ps.ClassTargets("a", NP=9, CA=2_073_891, NPRO=933_106_035_123, IS_SQUARE=True)
    ps.Targets((5000, 5000), [ps.ClassTargets("a", NP=900, PLAND=50)]).save(tmp_path / "big.json")
    ps.Targets((6000, 6000), [ps.ClassTargets("a", NP=1, CA=9)]).save(tmp_path / "small.json")
    ps.Targets((3000, 3000), [hard]).save(tmp_path / "hard.json")
    before, deadline = set(os.listdir(tmp_path)), time.monotonic() + 120
    command = [sys.executable, "-m", "patchscape", *line.split(), "--seed", "1"]
    with stoppable(command, cwd=tmp_path, stderr=subprocess.PIPE, text=True) as run:

        def under_way():
            if line.endswith(".asc"):  # in the middle of writing
                return any(tmp_path.glob(".*.partial"))
            return psutil.Process(run.pid).cpu_times().user > 1.5

        while run.poll() is None and not under_way() and time.monotonic() < deadline:
            time.sleep(0.01)
        run.send_signal(signal.SIGINT)
        assert (run.communicate(timeout=120)[1].strip(), run.returncode) == ("Stopped.", 130)
    assert set(os.listdir(tmp_path)) == before


@pytest.mark.parametrize("name", ["=1+1", "<b>x</b>", "../x", "'); raise SystemExit #\n@A1"])
def test_a_class_name_stays_text(name, tmp_path, monkeypatch):
    (folder := tmp_path / "work").mkdir()
    monkeypatch.chdir(folder)
    other = ps.ClassTargets("b", NP=1, CA=9, SHARED_EDGE={name: (0, 50)})
    targets = ps.Targets((20, 20), [ps.ClassTargets(name, NP=2, CA=30), other])
    targets.save("t.json")
    for line in (["make", "-o", "a.tif"], ["series", "-o", "s", "--vary", f"{name}.CA=20"]):
        assert CliRunner().invoke(main, [*line, "t.json"]).exit_code == 0
    front = FrontEnd(Controller(ps.Recipe(targets=targets, seed=1), "python"))
    assert front.draw() is None
    tables = [
        CliRunner().invoke(main, ["metrics", "a.tif"]).stdout,
        (folder / "s/table.csv").read_text("utf-8"),
        front.export("Metrics CSV", folder).read_text("utf-8"),
    ]
    for table in tables:
        fields = [field for row in csv.reader(io.StringIO(table)) for field in row]
        assert any(name in field for field in fields)
        assert not [field for field in fields if field[:1] in ("=", "@", "+")]
    exec(front.export("Copy as Python", folder).read_text("utf-8"), made := {})
    landscape = made["landscape"]
    assert (landscape.names[0], np.array_equal(landscape.array, front.cells)) == (name, True)
    for shown in (landscape, landscape.structure, ps.measure(landscape)):
        assert "<b>" not in shown._repr_html_()
    assert {path.name for path in tmp_path.rglob("*")} == {
        "work", "t.json", "a.tif", "s", "series.json", "table.csv", "landscape_1.tif", ".lock",
        "metrics.csv", "landscape.py",
    }  # fmt: skip


def test_no_file_is_read_in_the_locales_encoding(tmp_path):
    """An ASCII locale stands in for Windows's code pages, and Python warns of any default."""
    env = {**os.environ, "LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    python = [
        sys.executable,
        "-X",
        "warn_default_encoding",
        "-W",
        "error::EncodingWarning:patchscape",
    ]
    ps.Targets((20, 20), [ps.ClassTargets("森é", NP=2, CA=30)]).save(tmp_path / "t.json")
    for line in ("make t.json -o a.tif -o a.asc", "series t.json -o s", "make -h", "metrics a.tif"):
        command = [*python, "-m", "patchscape", *line.split()]
        result = subprocess.run(command, cwd=tmp_path, env=env, capture_output=True, check=True)
        assert b"EncodingWarning" not in result.stderr
    assert "森é" in result.stdout.decode()
    assert "NP_森é" in ps.read_series(tmp_path / "s").table()
