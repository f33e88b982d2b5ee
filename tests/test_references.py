"""Every model and metric has a source and complete help, and the manual agrees with them."""

import doctest
import inspect
import pickle
import re

import pytest
from cases import ROOT

import patchscape as ps
from patchscape import models
from patchscape.support.references import REFERENCES, in_words
from patchscape.surfaces.declaration import DECLARATIONS

PLAIN_ARITHMETIC = {"invert", "mask", "proportions_of", "rescale"}
FUNCTIONS = [name for name in models.__all__ if inspect.isfunction(getattr(models, name))]
ROUTINES = [
    *(getattr(models, name) for name in FUNCTIONS),
    models.Model.surface,
    models.Model.to_dict,
    models.Model.from_dict,
    models.Partition.groups,
    models.Partition.surface,
    ps.measure,
    ps.extract_structure,
]
CLASSES = [models.Model, models.Node, models.Partition, ps.Metric]


def page(name):
    return (ROOT / "docs" / name).read_text("utf-8")


def section(documented, title):
    pattern = rf"^{title}\n-+\n(.*?)(?=^\w+\n---|\Z)"
    found = re.search(pattern, inspect.getdoc(documented), re.DOTALL | re.MULTILINE)
    return found[1] if found else ""


def on_one_line(text):
    return " ".join(text.split())


def assert_cited_in_full(source, documented):
    works = [work for work in REFERENCES.values() if work.short in source]
    assert works
    for work in works:
        assert work.full in on_one_line(section(documented, "References"))


@pytest.mark.parametrize("name", sorted(set(FUNCTIONS) - PLAIN_ARITHMETIC))
def test_a_model_or_operation_cites_its_source(name):
    function = getattr(models, name)
    source = on_one_line(section(function, "References").partition("\n\n")[0])
    assert_cited_in_full(source, function)
    if name != "seed_expansion_map":  # the manual gives its source with seed_expansion
        assert f"| `{name}` | {source} |" in page("models.md")


@pytest.mark.parametrize("key", ps.METRICS)
def test_a_metric_cites_its_source(key):
    source = ps.METRICS[key].source
    assert_cited_in_full(source, ps.measure)
    [row] = [line for line in page("metrics.md").splitlines() if line.startswith(f"| {source} |")]
    assert f"`{key}`" in row or f"`{key.partition('_')[0]}`" in row


def test_the_page_of_references_lists_every_work_and_no_other():
    listed = page("references.md").partition("## The works\n")[2].strip().splitlines()
    expected = [
        f"- {work.full} <{work.link}>" if work.link else f"- {work.full}"
        for work in REFERENCES.values()
    ]
    assert sorted(listed) == sorted(expected)


def test_a_short_citation_stands_for_one_work():
    assert len({work.short for work in REFERENCES.values()}) == len(REFERENCES)


def test_a_source_cannot_name_an_unknown_work():
    with pytest.raises(KeyError, match="Unknown2000"):
        in_words("After {Unknown2000}.")


@pytest.mark.parametrize("documented", ROUTINES + CLASSES, ids=lambda each: each.__qualname__)
def test_the_help_is_complete(documented):
    parameters = inspect.signature(documented).parameters
    public = [name for name in parameters if name != "self" and not name.startswith("_")]
    described = re.findall(r"^\**(\w+) : .+\n +\S", section(documented, "Parameters"), re.MULTILINE)
    assert described == public
    assert section(documented, "Returns") or documented in CLASSES
    assert ">>> " in section(documented, "Examples")


@pytest.mark.parametrize("name", models.NAMES)
def test_a_model_says_what_each_of_its_parameters_means(name):
    written = section(inspect.unwrap(getattr(models, name)), "Parameters")
    explained = re.findall(r"^(\w+)\n +\S", written, re.MULTILINE)
    assert sorted(explained) == sorted(DECLARATIONS[name].parameters)


def test_the_help_gives_the_declared_range_and_default():
    text = on_one_line(section(models.neighbour, "Parameters"))
    assert "p_empty : float, default 0.001" in text
    assert "Range: 0.0001 to 1, and below `p_neighbour`." in text


def test_the_example_in_the_help_of_the_table_of_metrics_runs():
    example = doctest.DocTestParser().get_doctest(ps.METRICS.__doc__, {}, "METRICS", None, 0)
    failed, attempted = doctest.DocTestRunner().run(example)
    assert attempted > 0
    assert failed == 0


def test_a_metric_made_or_pickled_without_a_source_has_an_empty_one():
    metric = ps.Metric("TA", "Total area", "L", ("landscape",), "cells", "TA", "ha")
    assert metric.source == ""
    del vars(metric)["source"]  # as release 1 pickled it
    assert pickle.loads(pickle.dumps(metric)).source == ""
