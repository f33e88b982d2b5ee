"""The files of a site."""

from __future__ import annotations

import base64
import hashlib
import json
import tempfile
import warnings
from collections.abc import Sequence
from importlib.metadata import version
from pathlib import Path
from typing import Any

import jinja2

import patchscape as ps
from patchscape import explorer
from patchscape.explorer.exercises import usual_presets
from patchscape.explorer.lessons import write_presets
from patchscape.explorer.presets import Preset
from patchscape.explorer.thumbnails import STORED, Thumbnails
from patchscape.output.notebook import thumbnail

from . import _packages
from ._epsg import epsg_table, prj_table
from ._licences import licences
from ._packages import SITE_PACKAGES, STATIC, Tree, package_folder
from ._runtime import LOCK, Say


class _Assets:
    """Each file lies in a folder named for its content, so no cache can hold a stale one."""

    def __init__(self) -> None:
        self.files: Tree = {}

    def add(self, name: str, content: bytes | Path) -> str:
        data = content.read_bytes() if isinstance(content, Path) else content
        url = f"assets/{hashlib.sha256(data).hexdigest()[:10]}/{name}"
        self.files[url] = data
        return url


def _first_view(presets: Sequence[Preset]) -> tuple[dict[str, str], ps.Landscape]:
    """What the front end needs to show the first preset before Python runs."""
    for preset in presets:  # a teacher should hear of a broken one now, and not in class
        try:
            explorer.Controller(presets=[preset]).finish()
        except ps.PatchscapeError as error:
            message = f"The preset {preset.name} gives no map. {error}"
            if preset is presets[0]:
                raise ps.InputError(message) from None
            warnings.warn(message, ps.PatchscapeWarning, stacklevel=2)  # it may be the exercise
    controller = explorer.Controller(presets=presets, with_links=True)
    drawn = controller.finish()
    assert drawn is not None
    values = {
        name: base64.b64encode(value).decode() if isinstance(value, bytes) else value
        for name, value in controller.values.items()
    }
    return values, drawn.landscape


def _data(presets: Sequence[Preset], say: Say) -> Tree:
    offered = presets or usual_presets()
    data = {
        f"{SITE_PACKAGES}patchscape/io/epsg.json": epsg_table(say),
        f"{SITE_PACKAGES}patchscape/io/prj.json.gz": prj_table(say),
        f"{SITE_PACKAGES}patchscape/explorer/{STORED.name}": Thumbnails(offered).to_json(),
    }
    with tempfile.TemporaryDirectory() as folder:
        write_presets(offered, Path(folder))  # they are read sooner than they are made
        for path in filter(Path.is_file, sorted(Path(folder).rglob("*"))):
            data[f"presets/{path.relative_to(folder).as_posix()}"] = path.read_bytes()
    return data


def _panel(assets: _Assets) -> dict[str, Any]:
    bokeh, dist = package_folder("bokeh") / "server/static/js", package_folder("panel") / "dist"
    scripts = [
        next(dist.glob("bundled/reactiveesm/*/dist/es-module-shims.min.js")),
        *(bokeh / f"bokeh{part}.min.js" for part in ("", "-widgets", "-tables")),
        dist / "panel.min.js",
    ]
    style = "css/loading.css"
    assets.files[f"assets/panel/{version('panel')}/dist/{style}"] = (dist / style).read_bytes()
    return {"scripts": [assets.add(s.name, s) for s in scripts], "panelRoot": "assets/panel/"}


def site_files(title: str, presets: Sequence[Preset], runtime: Path, say: Say) -> Tree:
    assets = _Assets()
    first, landscape = _first_view(presets)
    manifest = {
        **_panel(assets),
        "lock": LOCK,
        "worker": assets.add("worker.js", STATIC / "worker.js"),
        # Not every server knows that .mjs is JavaScript.
        "loader": assets.add("pyodide.js", runtime / "pyodide.mjs"),
        "module": assets.add("pyodide.asm.js", runtime / "pyodide.asm.mjs"),
        "wasm": assets.add("pyodide.asm.wasm", runtime / "pyodide.asm.wasm"),
        "stdlib": assets.add("python_stdlib.zip", _packages.standard_library(runtime, say)),
        "archives": [
            assets.add("libraries.bin", _packages.libraries(runtime, say)),
            assets.add("patchscape.bin", _packages.patchscape(runtime, _data(presets, say), say)),
        ],
    }
    manifest["sizes"] = {url: len(content) for url, content in assets.files.items()}
    manifest["first"] = assets.add("first.json", json.dumps(first).encode())
    page = jinja2.Template((STATIC / "index.html").read_text("utf-8"), autoescape=True).render(
        title=title,
        manifest=manifest,
        version=ps.__version__,
        indices=ps.INDICES.values(),
        picture=assets.add("landscape.png", thumbnail(landscape)),
        script=assets.add("page.js", STATIC / "page.js"),
        styles=[
            assets.add(s.name, s) for s in (STATIC / "page.css", explorer.STATIC / "explorer.css")
        ],
    )
    files = {**assets.files, "index.html": page.encode(), "licences.txt": licences(runtime)}
    build = hashlib.sha256(files["index.html"]).hexdigest()
    header = f"const SITE = {json.dumps({'build': build, 'files': sorted(files)})};\n"
    return {**files, "offline.js": header.encode() + (STATIC / "offline.js").read_bytes()}
