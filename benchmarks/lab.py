"""A real JupyterLab in Chromium, for the explorer's tests and its benchmark."""

from __future__ import annotations

import json
import os
import secrets
import shutil
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from hosting import importing_from
from playwright.sync_api import Browser, Locator, Page, sync_playwright

_QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]
_SETTINGS = {
    "@jupyterlab/apputils-extension/notification": {"fetchNews": "false", "checkForUpdates": False},
    "@jupyterlab/notebook-extension/tracker": {"windowingMode": "none"},
}
# Playwright's own assertions look ever less often, and so lose up to a second each time.
_SETTLED = """explorer => new Promise((resolve, reject) => {
    const timer = setTimeout(() => reject(new Error("The explorer is still busy.")), 60_000);
    const look = () => {
        if (explorer.dataset.busy !== "false") return;
        observer.disconnect();
        clearTimeout(timer);
        resolve();
    };
    const observer = new MutationObserver(look);
    observer.observe(explorer, { attributeFilter: ["data-busy"] });
    look();
})"""


class NoBrowser(Exception):
    """The browser is not installed."""


@contextmanager
def chromium() -> Iterator[Browser]:
    with sync_playwright() as playwright:
        found = filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome")))
        path = next(found, playwright.chromium.executable_path)
        if not os.path.exists(path):
            raise NoBrowser("No Chromium is installed. Run `make browser`.")
        with playwright.chromium.launch(executable_path=path, args=_QUIET) as browser:
            yield browser


class Lab:
    def __init__(self, folder: Path, url: str, token: str) -> None:
        self.folder, self.url, self._token = folder, url, token

    def open(self, page: Page, name: str, run: bool = True) -> None:
        """Open a notebook of the lab's folder, and run it. A new page gets its own workspace."""
        if page.url.startswith(self.url):
            command(page, "docmanager:open", path=name)
        else:
            workspace = secrets.token_hex(4)
            page.goto(f"{self.url}lab/workspaces/{workspace}/tree/{name}?token={self._token}")
        page.wait_for_function(
            "window.jupyterapp?.shell.currentWidget?.sessionContext?.kernelDisplayStatus == 'idle'",
            timeout=90_000,
        )
        page.evaluate("jupyterapp.shell.collapseLeft()")
        if run:
            command(page, "notebook:run-all-cells")

    def explore(self, page: Page, *cells: str) -> Locator:
        """Run these cells in a new notebook, and give its explorers once the first has drawn."""
        name = f"{secrets.token_hex(4)}.ipynb"
        empty: dict[str, Any] = {"metadata": {}, "outputs": [], "execution_count": None}
        notebook = {
            "cells": [{"cell_type": "code", "source": cell, **empty} for cell in cells],
            "metadata": {"kernelspec": {"name": "python3", "display_name": "Python 3"}},
            "nbformat": 4,
            "nbformat_minor": 4,
        }
        (self.folder / name).write_text(json.dumps(notebook))
        self.open(page, name)
        explorers = page.locator(".ps-explorer")
        settle(explorers.first)
        return explorers


def explore_again(page: Page, *cells: str) -> Locator:
    """As `Lab.explore`, but in place of the cells of the open notebook, whose kernel is kept."""
    page.evaluate(
        """(sources) => {
            const { sharedModel } = jupyterapp.shell.currentWidget.content.model;
            const old = sharedModel.cells.length;
            sharedModel.insertCells(old, sources.map((source) => ({ cell_type: "code", source })));
            sharedModel.deleteCellRange(0, old);
        }""",
        cells,
    )
    explorers = page.locator(".ps-explorer")
    explorers.first.wait_for(state="detached")
    command(page, "notebook:run-all-cells")
    settle(explorers.first)
    return explorers


def close_notebooks(page: Page) -> None:
    """With their kernels, and without a question about unsaved work."""
    page.evaluate("""async () => {
        for (const widget of [...window.jupyterapp?.shell.widgets("main") ?? []]) {
            if (widget.context) widget.dispose();
        }
        await window.jupyterapp?.serviceManager.sessions.shutdownAll();
    }""")


def command(page: Page, name: str, **arguments: Any) -> None:
    page.evaluate("([n, a]) => jupyterapp.commands.execute(n, a).then(() => {})", [name, arguments])


def settle(explorer: Locator) -> None:
    """Wait until the map shows the controls' state."""
    explorer.evaluate(_SETTLED, timeout=60_000)


def evaluate(page: Page, expression: str, first: str = "") -> Any:
    """Run `first` in the notebook's kernel, and give the JSON value of an expression there."""
    reply = page.evaluate(
        """async ([code, value]) => {
            const { kernel } = jupyterapp.shell.currentWidget.sessionContext.session;
            const request = { code, user_expressions: { value }, store_history: false };
            return (await kernel.requestExecute(request).done).content;
        }""",
        [first, f"__import__('json').dumps({expression}).encode().hex()"],
    )
    result = reply["user_expressions"]["value"] if reply["status"] == "ok" else reply
    if result["status"] != "ok":
        raise RuntimeError(f"{result['ename']}: {result['evalue']}")
    return json.loads(bytes.fromhex(result["data"]["text/plain"].strip("'")))


@contextmanager
def jupyter_lab(
    folder: Path, python: str = sys.executable, source: Path | None = None
) -> Iterator[Lab]:
    """A server on loopback that keeps all its files in `folder`.

    Its kernels import patchscape from `source`, if that is given.
    """
    home, token = folder / ".jupyter", secrets.token_hex(16)
    for plugin, values in _SETTINGS.items():
        path = home / "lab" / "user-settings" / f"{plugin}.jupyterlab-settings"
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(json.dumps(values))
    places = ("JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR", "IPYTHONDIR")
    arguments = [
        "--no-browser", "--allow-root", "--expose-app-in-browser", "--ip=127.0.0.1", "--port=0",
        f"--IdentityProvider.token={token}", "--LabApp.news_url=",
        "--LabApp.extension_manager=readonly",
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
    ]  # fmt: skip
    with (
        open(home / "server.log", "wb") as log,
        subprocess.Popen(
            [python, "-m", "jupyterlab", *arguments],
            cwd=folder,
            env={**importing_from(source), **dict.fromkeys(places, str(home))},
            stdout=log,
            stderr=log,
        ) as server,
    ):
        try:
            yield Lab(folder, _address(home, server), token)
        finally:
            server.terminate()


def _address(home: Path, server: subprocess.Popen[bytes]) -> str:
    deadline = time.monotonic() + 90
    while server.poll() is None and time.monotonic() < deadline:
        with suppress(StopIteration, ValueError):  # not written yet
            port = json.loads(next(home.glob("jpserver-*.json")).read_bytes())["port"]
            if "is running at" in (home / "server.log").read_text("utf-8"):
                return f"http://127.0.0.1:{port}/"
        time.sleep(0.1)
    raise RuntimeError(f"JupyterLab did not start:\n{(home / 'server.log').read_text('utf-8')}")
