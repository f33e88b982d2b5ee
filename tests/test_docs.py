import re

import pytest
from cases import ROOT

import patchscape as ps

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_examples_run_and_the_links_lead_somewhere(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text = page.read_text("utf-8")
    exec("\n".join(re.findall(r"```python\n(.*?)```", text, re.DOTALL)), {})
    for link in re.findall(r"\]\((?!https?:|#)([^)#]+)", text):
        assert (page.parent / link).exists()


def test_the_table_of_indices_is_the_one_in_the_code():
    text = (ROOT / "docs" / "targets.md").read_text("utf-8")
    for index in ps.INDICES.values():
        assert f"| `{index.key}` | {index.name} | {index.formula} | {index.unit} |" in text


def test_the_table_of_metrics_is_the_one_in_the_code():
    lines = (ROOT / "docs" / "metrics.md").read_text("utf-8").splitlines()
    for metric in ps.METRICS.values():
        [line] = [line for line in lines if line.startswith(f"| `{metric.key}`")]
        assert line.endswith(f"| {metric.unit} | {metric.fragstats_unit} |")


def test_every_model_is_in_the_manual():
    text = (ROOT / "docs" / "models.md").read_text("utf-8")
    assert [name for name in ps.models.NAMES if f"| `{name}` |" not in text] == []
