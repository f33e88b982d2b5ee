"""Where the runtime comes from, and which folders are replaced. The browser tests build a site."""

import hashlib
import os
import sys
import urllib.request
import zipfile

import pytest
from click.testing import CliRunner
from hosting import plain_server, running

import patchscape as ps
from patchscape.app import _folder, _runtime
from patchscape.app._cli import main

FILES = {"pyodide.mjs": b"loader", "numpy.whl": b"wheel"}


@pytest.fixture
def origin(tmp_path, monkeypatch):
    """A stand-in release, served on loopback as the official one and in a local package index."""
    folder = tmp_path / "origin"
    folder.mkdir()
    with zipfile.ZipFile(tmp_path / "open_webui-0.12.4-py3-none-any.whl", "w") as wheel:
        info = "open_webui-0.12.4.dist-info/"
        wheel.writestr(
            info + "METADATA", "Metadata-Version: 2.1\nName: open-webui\nVersion: 0.12.4"
        )
        wheel.writestr(info + "WHEEL", "Wheel-Version: 1.0")
        for name, content in FILES.items():
            (folder / name).write_bytes(content)
            wheel.writestr(f"open_webui/frontend/pyodide/{name}", content)
    hashes = {name: hashlib.sha256(content).hexdigest() for name, content in FILES.items()}
    monkeypatch.setattr(_runtime, "HASHES", hashes)
    variables = {
        "PATCHSCAPE_CACHE": tmp_path / "cache",
        "PIP_FIND_LINKS": tmp_path,
        "PIP_NO_INDEX": 1,
    }
    for name, value in {**variables, "no_proxy": "127.0.0.1"}.items():
        monkeypatch.setenv(name, str(value))
    with running(*plain_server(folder)) as url:
        monkeypatch.setattr(_runtime, "OFFICIAL", url)
        yield folder


def fetched(source):
    said = []
    folder = _runtime.fetch(source, said.append)
    assert {path.name: path.read_bytes() for path in folder.iterdir()} == FILES
    return " ".join(said)


@pytest.mark.parametrize("source", [None, "official", "index", "folder"])
def test_each_source_gives_the_files(origin, source):
    assert "instead" not in fetched(str(origin) if source == "folder" else source)


@pytest.mark.parametrize("fault", ["404", "SHA-256 differs"])
def test_a_failed_official_download_falls_back_to_the_index_and_says_so(origin, fault):
    (origin / "numpy.whl").unlink() if fault == "404" else (origin / "numpy.whl").write_text("x")
    with pytest.raises(ps.InputError, match=fault):
        fetched("official")
    assert not list(_runtime.cache_folder().rglob("numpy.whl"))
    assert fault in (said := fetched(None))
    assert "Using the package index instead" in said


def test_the_cache_is_used_and_a_damaged_file_in_it_is_fetched_again(origin):
    fetched("official")
    (origin / "pyodide.mjs").unlink()
    assert fetched("official") == ""
    next(_runtime.cache_folder().rglob("numpy.whl")).write_text("damaged")
    assert "Fetching" in fetched("official")


def test_a_local_folder_is_checked_too(origin):
    (origin / "numpy.whl").write_text("other")
    with pytest.raises(ps.InputError, match=r"numpy\.whl from .* SHA-256 differs"):
        fetched(str(origin))
    with pytest.raises(ps.InputError, match='must be "official", "index" or a folder'):
        fetched("oficial")


def test_a_site_is_replaced_whole(tmp_path):
    _folder.write_site(tmp_path / "site", {"old/a": b"1"})
    _folder.write_site(tmp_path / "site", {"b": b"2"})
    assert sorted(path.name for path in tmp_path.rglob("*")) == ["b", _folder.MARKER, "site"]


@pytest.mark.parametrize("is_site", [False, True])
def test_a_folder_with_anyone_elses_file_is_left_alone(tmp_path, is_site):
    _folder.write_site(tmp_path, {"a": b"1"}) if is_site else None
    (tmp_path / "thesis.txt").write_text("mine")
    result = CliRunner().invoke(main, ["build", str(tmp_path), "--source", "index"])
    assert (result.exit_code, (tmp_path / "thesis.txt").read_text()) == (1, "mine")
    assert "holds thesis.txt, which the builder did not make" in result.stderr


def test_a_failed_write_keeps_the_old_site(tmp_path):
    _folder.write_site(tmp_path / "site", {"a": b"1"})
    with pytest.raises(OSError, match="exists"):
        _folder.write_site(tmp_path / "site", {"b": b"", "b/c": b""})
    assert (os.listdir(tmp_path), (tmp_path / "site" / "a").read_bytes()) == (["site"], b"1")


def test_serve_previews_a_site_on_loopback(tmp_path):
    assert "is not a site" in CliRunner().invoke(main, ["serve", str(tmp_path)]).stderr
    _folder.write_site(tmp_path, {"index.html": b"hello"})
    command = sys.executable, "-c", "from patchscape.app._cli import main; main()"
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with running(*command, "serve", tmp_path, "--port", "0") as url, opener.open(url) as response:
        assert response.read() == b"hello"
