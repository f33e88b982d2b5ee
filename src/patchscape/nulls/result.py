"""The result of a null test."""


# The functions of this module are the one way to the private fields of its values.
# ruff: noqa: SLF001

from __future__ import annotations

import io
import math
import os
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from ..errors import InputError
from ..io.files import as_path, writable, write_bytes
from ..io.folders import made_folder, replacing_files
from ..io.jsontext import write_json
from ..landscape import Landscape
from ..output.notebook import table_html
from ..series import Series
from ..series.plan import axes_of, base_recipe
from ..series.work import OK
from ..support import checks
from ..support.extras import library
from ..support.notices import collecting
from ..table import Table
from .figure import Panel, draw
from .measured import Observation
from .model import NullModel, moving_values, on_rung, unique_names
from .source import stayed_columns
from .statistics import is_blurred, is_held, summary

FIGURES = (".png", ".svg", ".pdf")


@dataclass(frozen=True, eq=False, repr=False)
class NullTest:
    """A real map's values beside those of its null maps. `null_test` gives one.

    In a notebook, it shows itself as its table.

    Parameters
    ----------
    series, nulls : see below
        They are kept as attributes. You do not call this class yourself.

    Attributes
    ----------
    series : Series
        The plan of the null maps, with its seed.
    nulls : Table
        A row for each null map, as in the table of a series: its null model, seed and values, the
        share of each class that stayed, and the reason if it failed.

    Examples
    --------
    >>> import patchscape as ps
    >>> real = ps.generate(ps.Targets((60, 60), [ps.ClassTargets("forest", NP=5, PLAND=15)]), rng=1)
    >>> test = ps.null_test(real, "forest", "ENN_MN", keep="shapes", n=19, rng=1, workers=1)
    >>> test
    <NullTest of forest: ENN_MN; 19 null maps that keep shapes>
    >>> len(test.nulls["ENN_MN_forest"])
    19
    """

    series: Series
    nulls: Table
    _observed: tuple[Observation, ...]

    def __repr__(self) -> str:
        metrics = ", ".join(dict.fromkeys(each.metric for each in self._observed))
        return (
            f"<NullTest of {', '.join(self._model.classes)}: {metrics}; "
            f"{self.series.replicates:,} null maps that keep {', '.join(self._rungs)}>"
        )

    def _repr_html_(self) -> str:
        return table_html(self.table())

    @property
    def _model(self) -> NullModel:
        model = base_recipe(self.series).null_model
        assert model is not None
        return model

    @property
    def _rungs(self) -> tuple[str, ...]:
        return axes_of(self.series)[0].values

    @property
    def seed(self) -> int:
        """The seed of the null maps: the one that you gave, or else the one that was drawn."""
        return self.series.seed

    @property
    def real(self) -> Landscape:
        """A copy of the real map."""
        return self._model.real

    def _made(self, rung: str) -> Any:
        return (self.nulls["keep"] == rung) & (self.nulls["status"] == OK)

    def _stayed(self, rung: str, position: int | None = None) -> float:
        """The mean share: of the class if it moves, and else of the class that stayed most."""
        shares, moving = list(mean_stayed(self, rung).values()), moving_values(self._model)
        if rung == "amount" or not shares:
            return math.nan
        return shares[moving.index(position)] if position in moving else max(shares)

    def table(self) -> Table:
        """Give a row for each null model and each metric.

        Returns
        -------
        Table
            "keep" and "metric" name the row, and "observed" is the real map's value. "mean" and
            "sd" are of the null maps, and 95% of those lie from "low" to "high". "z" is (observed
            - mean) / sd, and "p" is two-sided. If the metric is held fixed, "fixed" is True,
            and z and p are NaN. They are NaN too where they would test the map's border.
            "n" null maps gave a value, "failed" could not be made or measured, and on "undefined"
            the metric has no value. "stayed" is the mean share of the class that stayed in place.
            "class" and "unit" are those of the metric.

        Examples
        --------
        >>> import patchscape as ps
        >>> targets = ps.Targets((60, 60), [ps.ClassTargets("forest", NP=5, PLAND=15)])
        >>> real = ps.generate(targets, rng=1)
        >>> table = ps.null_test(real, "forest", "NP", n=3, rng=1, workers=1).table()
        >>> table["keep"].tolist(), table["fixed"].tolist()
        (['amount', 'areas', 'edge', 'shapes'], [False, True, True, True])
        """
        rows = []
        for rung in self._rungs:
            made, tried = int(self._made(rung).sum()), int((self.nulls["keep"] == rung).sum())
            for each, (_, found) in panels_of(self, rung).items():
                rows.append(
                    {"keep": rung, "metric": each.metric, **found._asdict()}
                    | {"failed": tried - made, "undefined": made - found.n}
                    | {"stayed": self._stayed(rung, each.position)}
                    | {"class": each.owner, "unit": each.unit}
                )
        texts = ("keep", "metric", "class", "unit")
        return Table(
            {k: np.array([row[k] for row in rows], object if k in texts else None) for k in rows[0]}
        )

    def landscape(self, keep: str, replicate: int = 1) -> Landscape:
        """Make one of the null maps again.

        Parameters
        ----------
        keep : str
            Its null model.
        replicate : int, default 1
            Which of that null model's maps it is, from 1 to n.

        Returns
        -------
        Landscape
            The same cells that were measured.
        """
        rung = self._rungs.index(checks.choice(keep, "keep", self._rungs))
        replicate = checks.whole(replicate, "replicate", 1, self.series.replicates)
        with collecting():  # the test has given its warnings
            return self.series.recipe(rung * self.series.replicates + replicate).run()

    def plot(self, metrics: Sequence[str] | str | None = None) -> Any:
        """Draw the real map beside a null map of each null model, and the distributions below.

        It needs matplotlib, which the extra `gis` installs.

        Parameters
        ----------
        metrics : str or sequence of str, optional
            Those to draw, such as "ED", or "forest.ED" for one class. By default it is all.

        Returns
        -------
        matplotlib.figure.Figure
            Save it with its `savefig`.
        """
        names = {each: {each.metric, f"{each.owner}.{each.metric}"} for each in self._observed}
        known = sorted(set().union(*names.values()))
        chosen = known if metrics is None else checks.listed(metrics)
        for metric in chosen:
            if metric not in known:
                hint = checks.suggestion(str(metric), known)
                raise InputError(f"The test has no metric {checks.shown(metric)}: {hint}")
        if not chosen:
            raise InputError("There is nothing to draw. Name at least one metric.")
        examples = {}
        for rung in self._rungs:
            made = self.nulls["replicate"][self._made(rung)]
            examples[rung] = self.landscape(rung, int(made[0])) if len(made) else None
        columns = [panels_of(self, rung) for rung in self._rungs]
        rows = {
            each: [panels[each] for panels in columns]
            for each in self._observed
            if names[each] & set(chosen)
        }
        stayed = {rung: self._stayed(rung) for rung in self._rungs}
        return draw(self.real, examples, stayed, rows, self.series.replicates)

    def save(self, path: str | os.PathLike[str], *, overwrite: bool = False) -> None:
        """Write the table, the figure, or a folder with all that the test found.

        Parameters
        ----------
        path : str or pathlib.Path
            A name that ends in .csv gets the `table`, and one in .png, .svg or .pdf the `plot`. Any
            other is a folder, which gets test.csv, nulls.csv, and the `series` as plan.json.
        overwrite : bool, default False
            Whether those three may replace files in the folder. A single file always may.

        Examples
        --------
        >>> import os, tempfile
        >>> import patchscape as ps
        >>> targets = ps.Targets((60, 60), [ps.ClassTargets("forest", NP=5, PLAND=15)])
        >>> test = ps.null_test(ps.generate(targets, rng=1), "forest", "ED", n=3, rng=1, workers=1)
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     test.save(folder)
        ...     sorted(os.listdir(folder))
        ['nulls.csv', 'plan.json', 'test.csv']
        """
        target = as_path(path, "The output")
        ending = "" if target.is_dir() else target.suffix.lower()
        if ending == ".csv":
            self.table().save(target)
        elif ending in FIGURES:
            self._save_figure(writable(target))
        elif ending in (".tif", ".tiff", ".asc", ".npy", ".json"):
            raise InputError(
                f"A null test cannot be saved as {target.name}. Give a folder, or end the name in "
                ".csv, .png, .svg or .pdf. For one of its maps, use landscape(...).save."
            )
        else:
            self._save_folder(target, checks.flag(overwrite, "overwrite"))

    def _save_figure(self, path: Path) -> None:
        figure, content = self.plot(), io.BytesIO()
        figure.savefig(content, format=path.suffix[1:].lower(), dpi=150)
        library("matplotlib.pyplot", "A figure").close(figure)
        write_bytes(path, content.getvalue())

    def _save_folder(self, folder: Path, overwrite: bool) -> None:
        for name in () if overwrite else ("test.csv", "nulls.csv", "plan.json"):
            if (folder / name).exists():
                raise InputError(
                    f"{folder} already has {name}, which would be lost. "
                    "Choose another folder, or allow it to be overwritten."
                )
        with replacing_files(made_folder(folder), ()) as place:
            self.table().save(place / "test.csv")
            self.nulls.save(place / "nulls.csv")
            write_json(place / "plan.json", self.series.to_dict(folder=folder))


def panels_of(test: NullTest, rung: str) -> dict[Observation, Panel]:
    """For each value of the real map, those of the null maps, and how it lies among them."""
    made, model, panels = test._made(rung), on_rung(test._model, rung), {}
    for observed in test._observed:
        column = test.nulls.get(observed.column, np.full(len(made), math.nan))[made]
        values = [math.nan if v is None or isinstance(v, str) else v for v in column.tolist()]
        held = is_held(model, observed.key, observed.position)
        blurred = is_blurred(model, observed.key, observed.position)
        panels[observed] = Panel(values, summary(observed.value, values, held, blurred))
    return panels


def mean_stayed(test: NullTest, rung: str) -> dict[str, float]:
    """For each class that moves, if the null model has any null map."""
    made, model = test._made(rung), test._model
    columns = zip(unique_names(model), stayed_columns(model), strict=True)
    return {name: float(test.nulls[key][made].mean()) for name, key in columns if made.any()}


def result_of(series: Series, observed: Sequence[Observation], nulls: Table) -> NullTest:
    return NullTest(series, nulls, tuple(observed))


def stored_test(test: NullTest) -> dict[str, Any]:
    """For a pickle, which names no private class."""
    observed = [each._asdict() for each in test._observed]
    return {"series": test.series, "nulls": test.nulls, "observed": observed}


def restored_test(data: dict[str, Any]) -> NullTest:
    observed = [Observation(**each) for each in data["observed"]]
    return result_of(data["series"], observed, data["nulls"])
