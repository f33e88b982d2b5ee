"""The static site's size, start-up and slider-to-paint time, over loopback in Chromium.

python benchmarks/static_site.py
"""

from __future__ import annotations

import argparse
import gzip
import importlib
import json
import shutil
import statistics
import tempfile
from functools import partial
from pathlib import Path

import slider
from hosting import build_site, plain_server, running, started
from lab import chromium, settle
from playwright.sync_api import Browser

# The time of the frame after the preview's map is drawn.
_FIRST_PICTURE = """new MutationObserver((_, observer) => {
    if (!document.querySelector("canvas[data-serial]")) return;
    observer.disconnect();
    requestAnimationFrame(() => setTimeout(() => performance.mark("picture")));
}).observe(document, { subtree: true, attributeFilter: ["data-serial"] })"""

_BARE_PAGE = """<script>new Worker("bare.js", { type: "module" }).onmessage = () => {
    performance.mark("interactive");
    document.title = "ready";
}</script>"""
_BARE_WORKER = """import { loadPyodide } from "./pyodide.mjs";
const numpy = fetch("numpy.zip").then((response) => response.arrayBuffer());
const pyodide = await loadPyodide({ indexURL: new URL(".", location).href, lockFileContents: %s });
pyodide.unpackArchive(await numpy, "zip", { extractDir: "/" });
pyodide.runPython("import numpy");
postMessage("ready");"""


def build_bare(folder: Path) -> None:
    """Pyodide and numpy alone, with the advantage of the site's own bytecode."""
    runtime, packages = (
        importlib.import_module(f"patchscape.app.{name}") for name in ("_runtime", "_packages")
    )
    source = runtime.fetch("index", print)
    shutil.copytree(source, folder)
    (folder / "python_stdlib.zip").write_bytes(packages.standard_library(source, print))
    (folder / "numpy.zip").write_bytes(packages._zipped(packages.numpy(source, print)))
    (folder / "index.html").write_text(_BARE_PAGE)
    (folder / "bare.js").write_text(_BARE_WORKER % json.dumps(runtime.LOCK))


def first_visit(browser: Browser, url: str) -> dict[str, float]:
    with browser.new_context() as context:
        page = context.new_page()
        page.add_init_script(_FIRST_PICTURE)
        page.goto(url)
        done = "performance.getEntriesByName('interactive').length"
        page.wait_for_function(done, polling=500, timeout=120_000)
        marks = page.evaluate("performance.getEntriesByType('mark').map((mark) => mark.toJSON())")
        return {mark["name"]: mark["startTime"] / 1000 for mark in marks}


def sliders(browser: Browser, url: str, moves: int) -> None:
    slider.table_head()
    for label, fragment in (("Default", ""), ("Use case 1", "#preset=Use%20case%201")):
        with browser.new_context(viewport={"width": 1280, "height": 1000}) as context:
            page = context.new_page()
            page.goto(url + fragment)
            settle(started(page))
            page.get_by_text("works offline").wait_for()
            run = partial(page.workers[0].evaluate, "code => pyodide.runPython(code)")
            run(f"{slider.BARE}\nfrom patchscape.app._worker import explorer")
            slider.rows(page, label, moves, partial(run, "bare()"))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--visits", type=int, default=7)
    parser.add_argument("--moves", type=int, default=31)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        build_site(folder / "site")
        build_bare(folder / "bare")
        files = filter(Path.is_file, (folder / "site").rglob("*"))
        size = sum(len(gzip.compress(file.read_bytes(), 6)) for file in files)
        with running(*plain_server(folder)) as url, chromium() as browser:
            visits = [
                (first_visit(browser, f"{url}site/"), first_visit(browser, f"{url}bare/"))
                for _ in range(arguments.visits)
            ]
            picture = statistics.median(site["picture"] for site, _ in visits)
            ours, bare = (statistics.median(v[i]["interactive"] for v in visits) for i in (0, 1))
            print("| Measure | Result |\n|---|---|")
            print(f"| The folder, each file gzipped | {size / 1e6:.1f} MB |")
            print(f"| First picture | {picture:.2f} s |")
            print(
                f"| Interactive | {ours:.1f} s, {ours / bare:.1f}× bare Pyodide's {bare:.1f} s |\n"
            )
            sliders(browser, f"{url}site/", arguments.moves)


if __name__ == "__main__":
    main()
