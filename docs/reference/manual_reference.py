"""A Sphinx extension that writes the reference from the imported package.

Each public name and each command gets a page in docs/reference/generated/, which git ignores.
"""

import dataclasses
import inspect
import re
import shutil
import textwrap
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from importlib import import_module
from importlib.metadata import distribution
from typing import Any

import click
from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx

import patchscape as ps

FOLDER = "reference/generated"
MODULES = ("patchscape", "patchscape.models", "patchscape.widget", "patchscape.app")
PUBLIC: dict[str, Any] = {
    f"{module.__name__}.{name}": getattr(module, name)
    for module in map(import_module, MODULES)
    for name in module.__all__
    if not inspect.ismodule(getattr(module, name))
}
GROUPS = (
    "Functions",
    "Values",
    "Results",
    "Errors",
    "Models",
    "Tools for models",
    "Explorers",
    "Commands",
)
# Only patchscape makes these, so their constructors are left out.
RESULTS = (
    ps.Landscape,
    ps.Table,
    ps.SeriesFolder,
    ps.NullTest,
    ps.Trajectory,
    ps.Walks,
    ps.Target,
    ps.Comparison,
    ps.Fix,
)
# What each table holds, and the page that explains its formulas.
TABLES = {"patchscape.INDICES": ("Index", "targets"), "patchscape.METRICS": ("Metric", "metrics")}
# In the tables of these pages, a row starts with the names that it describes.
OVERVIEWS = ("api", "models")


def heading(title: str, rule: str = "=") -> str:
    return f"{title}\n{rule * len(title)}\n\n"


def indented(lines: Iterable[str]) -> str:
    return textwrap.indent("\n".join(lines), "   ") + "\n\n"


def escaped(text: str) -> str:
    return re.sub(r"([\\*|_`])", r"\\\1", text)


def table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = ["* - " + "\n  - ".join(row) for row in (header, *rows)]
    return ".. list-table::\n" + indented([":header-rows: 1", "", *lines])


def group_of(name: str) -> str:
    value = PUBLIC[name]
    if name.startswith("patchscape.models."):
        is_model = name.rpartition(".")[2] in ps.models.NAMES
        return "Models" if is_model else "Tools for models"
    if name.endswith(".Explorer"):
        return "Explorers"
    if inspect.isclass(value) and issubclass(value, Exception):
        return "Errors"
    if inspect.isfunction(value):
        return "Functions"
    return "Results" if value in RESULTS else "Values"


def constant(name: str) -> tuple[str, str]:
    """The summary and the contents of a constant, which cannot have a docstring."""
    value = PUBLIC[name]
    if value is ps.models.NAMES:
        links = (f"- :py:func:`~patchscape.models.{model}`" for model in value)
        return "The names of the models.", "\n".join(links)
    kind, page = TABLES[name]
    columns = ("name", "formula", "unit")
    rows = (
        [f"`{key}`", *(escaped(getattr(entry, column)) for column in columns)]
        for key, entry in value.items()
    )
    legend = f"The symbols are explained in :doc:`/{page}`.\n\n"
    return f"Each `{kind}`, by its key.", legend + table(["Key", *map(str.title, columns)], rows)


def summary(name: str) -> str:
    if not callable(PUBLIC[name]):
        return constant(name)[0]
    paragraph = (inspect.getdoc(PUBLIC[name]) or "").partition("\n\n")[0]
    return as_rst(" ".join(paragraph.split()))


def members(kind: type) -> Iterator[str]:
    """Directives for what patchscape defines on a class, without what other libraries add."""
    ours = [base for base in kind.__mro__ if base.__module__.startswith("patchscape")]
    defined = {key: value for base in reversed(ours) for key, value in vars(base).items()}
    if dataclasses.is_dataclass(kind):
        fields = [field.name for field in dataclasses.fields(kind)]
    else:
        fields = getattr(kind, "_fields", [])  # of a named tuple
    for key in sorted({*defined, *fields}):
        value = defined.get(key)
        if key.startswith("_"):
            continue
        if isinstance(value, property | cached_property):
            yield f".. autoproperty:: {key}\n"
        elif inspect.isfunction(value) or isinstance(value, classmethod | staticmethod):
            yield f".. automethod:: {key}\n"
        elif key in fields and not describes(kind, key):
            yield f".. py:attribute:: {key}\n"


def describes(kind: type, field: str) -> bool:
    """Whether a class's docstring has the field among its parameters or attributes."""
    entry = rf"^(\w+, )*{field}(, \w+)*( :|$)"
    return re.search(entry, inspect.getdoc(kind) or "", re.MULTILINE) is not None


def name_page(name: str) -> str:
    value = PUBLIC[name]
    module, _, own_name = name.rpartition(".")
    start = heading(name) + f".. py:currentmodule:: {module}\n\n"
    if not callable(value):
        return start + f".. py:data:: {own_name}\n\n" + "\n\n".join(constant(name)) + "\n"
    if not inspect.isclass(value):
        return start + f".. autofunction:: {own_name}\n"
    if issubclass(value, Exception):
        bases = " and ".join(f"`{base.__name__}`" for base in value.__bases__)
        body = [f"It is a kind of {bases}.\n", *members(value)]
        return start + f".. autoexception:: {own_name}\n\n" + indented(body)
    return start + f".. autoclass:: {own_name}\n\n" + indented(members(value))


def group_page(title: str, rows: dict[str, tuple[str, str]]) -> str:
    """A table of pages, from each page's name to its label and summary."""
    links = [(f":doc:`{label} <{page}>`", text) for page, (label, text) in rows.items()]
    entries = [f"{label} <{page}>" for page, (label, _) in rows.items()]
    contents = ".. toctree::\n" + indented([":hidden:", "", *entries])
    return heading(title) + table(["Name", "Summary"], links) + contents


def subcommands(parent: click.Context) -> Iterator[click.Context]:
    if isinstance(parent.command, click.Group):
        for name, command in sorted(parent.command.commands.items()):
            yield click.Context(command, parent, name, **command.context_settings)


def command_page(context: click.Context, rule: str = "=") -> str:
    text = heading(context.command_path, rule)
    text += ".. code-block:: text\n\n" + indented(context.get_help().splitlines())
    return text + "".join(command_page(each, "-") for each in subcommands(context))


def commands() -> Iterator[click.Context]:
    for script in distribution("patchscape").entry_points.select(group="console_scripts"):
        main = script.load()
        settings = main.context_settings | {"terminal_width": 88, "max_content_width": 88}
        yield from subcommands(click.Context(main, info_name=script.name, **settings))


def pages() -> Iterator[tuple[str, str]]:
    groups: dict[str, dict[str, tuple[str, str]]] = {title: {} for title in GROUPS}
    for name in PUBLIC:
        label = name.removeprefix("patchscape.").removeprefix("models.")
        groups[group_of(name)][name] = (label, summary(name))
        yield name, name_page(name)
    for context in commands():
        page = context.command_path.replace(" ", "-")
        text = escaped(context.command.get_short_help_str(limit=200))
        groups["Commands"][page] = (context.command_path, text)
        yield page, command_page(context)
    for title, rows in groups.items():
        yield page_of_group(title), group_page(title, rows)


def page_of_group(title: str) -> str:
    return title.lower().replace(" ", "-")


def write_pages(app: Sphinx) -> None:
    folder = app.srcdir / FOLDER
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir()
    for page, text in pages():
        (folder / f"{page}.rst").write_text(text, "utf-8")


def add_navigation(app: Sphinx, page: str, source: list[str]) -> None:
    if page == app.config.root_doc:
        entries = "\n".join(f"{FOLDER}/{page_of_group(title)}" for title in GROUPS)
        source[0] += f"\n```{{toctree}}\n:hidden:\n:caption: API reference\n\n{entries}\n```\n"


def as_rst(line: str) -> str:
    """Keep reStructuredText from seeing markup in "*.NP", in |x| or in a plural such as `Node`s."""
    parts = re.split(r"(`+[^`]+`+)", line)
    for i in range(0, len(parts), 2):  # the odd parts are code
        parts[i] = re.sub(r"""(?<=["'])\*|\|""", r"\\\g<0>", parts[i])
        if i > 0 and parts[i][:1].isalnum():
            parts[i] = "\\ " + parts[i]
    return "".join(parts)


def mend_docstring(
    app: Sphinx, what: str, name: str, value: Any, options: Any, lines: list[str]
) -> None:
    in_example = False
    for i, line in enumerate(lines):
        in_example = line.lstrip().startswith(">>>") or (in_example and line != "")
        if not in_example:
            lines[i] = as_rst(line)


def set_dashes(
    app: Sphinx, what: str, name: str, value: Any, options: Any, lines: list[str]
) -> None:
    """Napoleon puts two hyphens between a parameter and its description."""
    lines[:] = (line.replace(" -- ", " – ", 1) for line in lines)


def constructor(
    app: Sphinx, what: str, name: str, value: Any, *others: Any
) -> tuple[str, None] | None:
    """The signature of `__init__`, where Sphinx would take that of a widget's `__new__`."""
    if not (inspect.isclass(value) and inspect.isfunction(value.__init__)):
        return None
    if value in RESULTS:
        return "", None
    _, *parameters = inspect.signature(value.__init__).parameters.values()
    public = [p.replace(annotation=p.empty) for p in parameters if not p.name.startswith("_")]
    return str(inspect.Signature(public)), None


def target_of(code: nodes.literal, page: str) -> str | None:
    """The public name that a piece of code stands for, if that is certain.

    A word in lower case, such as `mask` or `generate`, may be a parameter or a command instead.
    """
    text = re.sub(r"^(ps|patchscape)\.", "", code.astext())
    cell = code.parent.parent
    starts_row = isinstance(cell, nodes.entry) and cell.parent[0] is cell
    if text[:1].isupper() or "." in code.astext() or (page in OVERVIEWS and starts_row):
        for name in (f"patchscape.{text}", f"patchscape.models.{text}"):
            if name in PUBLIC and page != f"{FOLDER}/{name}":
                return name
    return None


def link_names(app: Sphinx, tree: nodes.document) -> None:
    """Link the public names in backticks to their pages, so that the Markdown needs no links."""
    for code in list(tree.findall(nodes.literal)):
        in_prose = isinstance(code.parent, nodes.paragraph)  # not in a heading or a link
        if in_prose and (name := target_of(code, app.env.docname)):
            link = addnodes.pending_xref(
                "", code.deepcopy(), refdomain="py", reftype="obj", reftarget=name, refwarn=True
            )
            code.replace_self(link)


def setup(app: Sphinx) -> None:
    app.connect("builder-inited", write_pages)
    app.connect("source-read", add_navigation, priority=600)  # below the pages of the manual
    app.connect("autodoc-process-docstring", mend_docstring, priority=400)  # before napoleon
    app.connect("autodoc-process-docstring", set_dashes, priority=600)
    app.connect("autodoc-process-signature", constructor)
    app.connect("doctree-read", link_names)
