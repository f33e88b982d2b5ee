"""`help()` is complete for every public name. pytest runs the examples themselves as doctests."""

import dataclasses
import doctest
import inspect
import pydoc
import re
from functools import cached_property

import pytest

import patchscape as ps
from patchscape import app, widget
from patchscape.edge_targets import SPATIAL
from patchscape.indices import FLAGS

MODULES = {"": ps, "models.": ps.models, "widget.": widget, "app.": app}
TOP_LEVEL = {
    prefix + name: getattr(module, name)
    for prefix, module in MODULES.items()
    for name in module.__all__
    if name != "NAMES"  # a tuple cannot have a docstring
}
CLASSES = {name: value for name, value in TOP_LEVEL.items() if inspect.isclass(value)}
# Panel needs these to be named without an underscore, but they are private.
NOT_PUBLIC = {
    f"app.Explorer.{key}"
    for key in ("name", "setup", "shared", "relief", "frame", "reply", "request")
}


def our_bases(kind):
    return [base for base in kind.__mro__ if base.__module__.startswith("patchscape")]


def members_of(name, kind):
    """The public members that patchscape defines on a class. A field may have no value there."""
    found = {}
    if dataclasses.is_dataclass(kind):
        found = dict.fromkeys(field.name for field in dataclasses.fields(kind))
    for base in reversed(our_bases(kind)):
        found |= vars(base)
    for key, member in found.items():
        if not key.startswith("_") and f"{name}.{key}" not in NOT_PUBLIC:
            is_wrapped = isinstance(member, classmethod | staticmethod)
            yield f"{name}.{key}", member.__func__ if is_wrapped else member


MEMBERS = dict(pair for name, kind in CLASSES.items() for pair in members_of(name, kind))
PROPERTIES = {n: m for n, m in MEMBERS.items() if isinstance(m, property | cached_property)}
FUNCTIONS = {n: value for n, value in (TOP_LEVEL | MEMBERS).items() if inspect.isfunction(value)}
ATTRIBUTES = [name for name in MEMBERS if name not in PROPERTIES | FUNCTIONS]
DOCUMENTED = TOP_LEVEL | FUNCTIONS | PROPERTIES
NEED_EXAMPLES = [
    name
    for name, value in TOP_LEVEL.items()
    if inspect.isfunction(value) or (name in CLASSES and not issubclass(value, Exception))
]


def help_of(value):
    """Its own docstring, where `inspect.getdoc` would also take an inherited one."""
    return inspect.cleandoc(value.__doc__ or "")


def sections(value):
    """The text under each underlined heading."""
    _, *parts = re.split(r"^([A-Z][A-Za-z ]+)\n-{3,}\n", help_of(value), flags=re.MULTILINE)
    return dict(zip(parts[::2], parts[1::2], strict=True))


def described(value, heading):
    """The names in a section that have a line of their own, and a description below it."""
    text = sections(value).get(heading, "")
    entries = re.findall(r"^([*\w]+(?:, [*\w]+)*)(?: : .+)?\n +\S", text, re.MULTILINE)
    return {name.lstrip("*") for entry in entries for name in entry.split(", ")}


def parameters(function):
    names = inspect.signature(function).parameters
    return {name for name in names if name not in ("self", "cls") and not name.startswith("_")}


@pytest.mark.parametrize("name", DOCUMENTED)
def test_it_has_a_docstring_with_no_part_left_to_fill_in(name):
    text = help_of(DOCUMENTED[name])
    assert text
    assert not text.startswith(name.rpartition(".")[2] + "(")  # as a dataclass writes for itself
    assert not re.search(r"^ *<[a-z_]+>$", text, re.MULTILINE)


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_function_describes_each_parameter(name):
    function = FUNCTIONS[name]
    assert parameters(function) - described(function, "Parameters") == set()


@pytest.mark.parametrize("name", CLASSES)
def test_a_class_describes_each_parameter(name):
    kind = CLASSES[name]
    has_constructor = any("__init__" in vars(base) for base in our_bases(kind))
    wanted = parameters(kind.__init__) if has_constructor else set(getattr(kind, "_fields", ()))
    assert wanted - described(kind, "Parameters") - described(kind, "Attributes") == set()


@pytest.mark.parametrize("name", ATTRIBUTES)
def test_an_attribute_is_described_by_its_class(name):
    owner, _, key = name.rpartition(".")
    kind = next((each for each in CLASSES[owner].__mro__ if key in vars(each)), CLASSES[owner])
    assert key in described(kind, "Attributes") | described(kind, "Parameters")


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_function_says_what_it_returns(name):
    function = FUNCTIONS[name]
    if inspect.signature(function).return_annotation not in (None, "None"):
        assert sections(function).keys() & {"Returns", "Yields"}


@pytest.mark.parametrize("name", NEED_EXAMPLES)
def test_it_has_an_example(name):
    assert ">>> " in sections(TOP_LEVEL[name]).get("Examples", "")


def test_class_targets_lists_every_key_with_its_meaning_and_unit():
    text = help_of(ps.ClassTargets)
    for index in (*ps.INDICES.values(), *SPATIAL.values()):
        unit = index.unit or "none"
        assert f"- `{index.key}`: {index.name}. {index.meaning}\n  Unit: {unit}" in text
    assert [flag for flag in FLAGS if f"- `{flag}`" not in text] == []
    assert "LPI and MESH are in cells" in text


def test_the_help_on_indices_lists_them_and_its_example_runs():
    text = pydoc.render_doc(ps.INDICES, renderer=pydoc.plaintext)
    assert [key for key in ps.INDICES if f"- `{key}`" not in text] == []
    # pytest finds no doctest on an instance.
    example = doctest.DocTestParser().get_doctest(help_of(ps.INDICES), {}, "INDICES", None, None)
    results = doctest.DocTestRunner().run(example)
    assert results.attempted > 0
    assert results.failed == 0


@pytest.mark.parametrize("name", ["solve", "ClassTargets", "INDICES"])
def test_the_solver_and_the_indices_cite_their_source(name):
    assert "doi.org/10.1111/2041-210X.13859" in sections(TOP_LEVEL[name])["References"]
