import re
import shlex
import shutil
from pathlib import Path

import pytest
from cases import ROOT
from click.testing import CliRunner

import patchscape as ps
from patchscape.cli import main

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_examples_run_and_the_links_lead_somewhere(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text = page.read_text("utf-8")
    exec("\n".join(re.findall(r"```python\n(.*?)```", text, re.DOTALL)), {})
    for link in re.findall(r"\]\((?!https?:|#)([^)#]+)", text):
        assert (page.parent / link).exists()


def test_the_commands_in_the_manual_run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    forest = ps.ClassTargets("forest", NP=(3, 9), PLAND=30)
    targets = ps.Targets((300, 300), [forest, ps.ClassTargets("scrub", NP=2, CA=99)])
    targets.save("targets.json")
    where = ps.Georeference(resolution=30, crs=3163)
    ps.generate(targets, georeference=where, rng=1).save("other.tif")
    for name in ("elevation.tif", "island.tif", "real_cover.tif"):
        shutil.copy("other.tif", name)
    page = (ROOT / "docs" / "real-maps.md").read_text("utf-8")
    exec(re.search(r"```python\n(.*?)```", page, re.DOTALL)[1], {})  # its stand-in files
    Path("study.json").write_text(re.search(r"```json\n(.*?)```", page, re.DOTALL)[1])
    shutil.copytree(ROOT / "examples", "examples")
    text = "\n".join(page.read_text("utf-8") for page in PAGES).replace("\\\n", "")
    text = "".join(re.findall(r"```sh\n(.*?)```", text, re.DOTALL))
    lines = re.findall(r"^patchscape (?!.*--scheduler)(.*)", text, re.MULTILINE)
    assert len(lines) >= 7
    for line in lines:
        shutil.copy("other.tif", "forest.tif")
        line = line.replace("--replicates 10", "--workers 1").partition(" > ")[0]
        result = CliRunner().invoke(main, shlex.split(line, comments=True))
        assert result.exit_code == 0, (line, result.output)


def test_the_table_of_indices_is_the_one_in_the_code():
    text = (ROOT / "docs" / "targets.md").read_text("utf-8")
    for index in ps.INDICES.values():
        assert f"| `{index.key}` | {index.name} | {index.formula} | {index.unit} |" in text


def test_the_table_of_metrics_is_the_one_in_the_code():
    text = (ROOT / "docs" / "metrics.md").read_text("utf-8")
    lines = text.splitlines()
    with_statistics = text.partition("They exist for")[2].partition("\n\n")[0]
    for metric in ps.METRICS.values():
        stem, _, ending = metric.key.partition("_")
        if ending:  # the statistics have a table of their own
            assert f"`{stem}`" in with_statistics
            assert any(line.startswith(f"| `_{ending}` |") for line in lines)
            continue
        [line] = [line for line in lines if line.startswith(f"| `{metric.key}`")]
        assert line.endswith(f"| {metric.unit} | {metric.fragstats_unit} |")


def test_every_model_is_in_the_manual():
    text = (ROOT / "docs" / "models.md").read_text("utf-8")
    assert [name for name in ps.models.NAMES if f"| `{name}` |" not in text] == []


def test_the_readme_links_to_every_page():
    linked = set(re.findall(r"\]\(docs/([\w-]+\.md)", (ROOT / "README.md").read_text("utf-8")))
    assert {page.name for page in ROOT.glob("docs/*.md")} - linked == {"index.md"}
