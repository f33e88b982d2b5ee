"""What tests of several kinds share."""

import importlib.util
import itertools
import signal
import subprocess
import warnings
from contextlib import contextmanager

import pytest
import rasterio
from click.testing import CliRunner

import patchscape as ps
from patchscape.app._epsg import prj_texts, units
from patchscape.cli import main
from patchscape.io import geokeys, plain_crs

UTM = ps.Georeference(x=500_000, y=5_000_000, resolution=30, crs="EPSG:32633")
WOOD = ps.Targets((40, 40), [ps.ClassTargets("wood", NP=5, PLAND=25)])

_CODES = units([2263, 3163, 3395, 3857, 4087, 4326, 25832, 32631, 32633])
_PRJ_TEXTS = prj_texts(_CODES)


def thorough(*values):
    """One case of a test, which `make thorough` runs and `make test` does not."""
    return pytest.param(*values, marks=pytest.mark.thorough)


def hide_gdal(monkeypatch):
    """Make patchscape work as it does in a browser."""
    find = importlib.util.find_spec
    monkeypatch.setattr(importlib.util, "find_spec", lambda n: None if n == "rasterio" else find(n))
    monkeypatch.setattr(geokeys, "_epsg", lambda: _CODES)
    monkeypatch.setattr(plain_crs, "_prj_texts", lambda: _PRJ_TEXTS)


def raster(path, cells, where=UTM, scale=None, **options):
    """Write a raster with GDAL."""
    profile = {"driver": "GTiff", "crs": where.crs, "dtype": cells.dtype, "count": 1, **options}
    with rasterio.open(
        path, "w", height=cells.shape[0], width=cells.shape[1],
        transform=rasterio.Affine(*where.transform), **profile,
    ) as dataset:  # fmt: skip
        dataset.write(cells, 1)
        if scale:
            dataset.scales, dataset.offsets = [scale[0]], [scale[1]]
    return path


def command(line, code=0, stdin=None):
    result = CliRunner().invoke(main, line.split(), input=stdin, catch_exceptions=False)
    assert result.exit_code == code, result.output
    return result


def told(work):
    """The result, and all that patchscape warned of."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        result = work()
    return result, " ".join(str(w.message) for w in caught if w.category is ps.PatchscapeWarning)


def shares(source, **options):
    table = ps.measure(source, "class", ["PLAND"], **options)
    return dict(zip(table["value"].tolist(), table["PLAND"].round(6).tolist(), strict=True))


@contextmanager
def stoppable(words, **options):
    """A process that hears Ctrl-C even if the tests ignore it, and that never outlives them."""
    with subprocess.Popen(
        words, preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL), **options
    ) as process:
        try:
            yield process
        finally:
            process.kill()


def bound(structure, *spatials):
    """The structure with these spatial targets for its first classes."""
    pairs = itertools.zip_longest(structure.classes, spatials)
    classes = [
        ps.ClassStructure(c.name, c.areas, is_square=c.is_square, spatial=s) for c, s in pairs
    ]
    return ps.Structure(structure.shape, classes, mask=structure.mask)
