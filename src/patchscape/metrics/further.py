"""The rest of FRAGSTATS's metrics, which `measure` gives when they are asked for."""

from __future__ import annotations

import numpy as np

from . import mixing, patch_shapes
from .declaration import (
    AREA,
    BOTH,
    CLASS,
    DENSITY,
    DISTANCE,
    FRAGSTATS,
    LANDSCAPE,
    NONE,
    PATCH,
    PER_AREA,
    PERCENT,
    STATISTICS,
    declared,
    statistic,
)
from .formulas import Groups, ratio
from .usual import USUAL

_SIMPSON = "{Simpson1949}; as a landscape metric, {McGarigal2012}"

_OF_PATCHES = (
    declared(
        "GYRATE", "Radius of gyration", "mean distance of the cells from the centre", PATCH,
        DISTANCE, lambda g: g.survey.once(patch_shapes.gyration), FRAGSTATS,
    ),
    declared(
        "PARA", "Perimeter-area ratio", "p / a", PATCH, PER_AREA,
        lambda g: patch_shapes.perimeter_per_area(g.survey), FRAGSTATS,
    ),
    declared(
        "FRAC", "Fractal dimension index", "2 ln(p / 4) / ln a", PATCH, NONE,
        lambda g: patch_shapes.fractal_dimension(g.survey), FRAGSTATS,
    ),
    declared(
        "CIRCLE", "Related circumscribing circle", "1 − a / the circle across its longest span",
        PATCH, NONE, lambda g: g.survey.once(patch_shapes.circle), FRAGSTATS,
    ),
    declared(
        "CONTIG", "Contiguity index", "mean of (2 × side + corner neighbours in the patch) / 12",
        PATCH, NONE, lambda g: g.survey.once(patch_shapes.contiguity), "{LaGro1991}",
    ),
    declared(
        "CAI", "Core area index", "100 CORE / a", PATCH, PERCENT,
        lambda g: 100 * g.survey.cores[0] / g.survey.areas, FRAGSTATS,
    ),
)  # fmt: skip

# It has no column of its own, since no table has a row for each core.
_OF_CORES = declared(
    "DCORE", "Disjunct core area", "", (), AREA, lambda g: g.survey.disjunct_cores[1], FRAGSTATS
)

_OF_GROUPS = (
    declared(
        "PAFRAC", "Perimeter-area fractal dimension", "2 / the slope of ln a on ln p", BOTH, NONE,
        mixing.perimeter_area_dimension, FRAGSTATS,
    ),
    declared(
        "CPLAND", "Core share of the landscape", "100 TCA / L", CLASS, PERCENT,
        lambda g: 100 * g.sum(g.survey.cores[0]) / g.survey.total, FRAGSTATS,
    ),
    declared(
        "CLUMPY", "Clumpiness", "−1 if dispersed, 0 if AI is as by chance, 1 if compact", CLASS,
        NONE, mixing.clumpiness, FRAGSTATS,
    ),
    declared(
        "PLADJ", "Like adjacencies", "cell sides that face their own class / all", BOTH, PERCENT,
        mixing.like_adjacencies, FRAGSTATS,
    ),
    declared(
        "IJI", "Interspersion and juxtaposition", "the evenness of the edge among classes",
        BOTH, PERCENT, mixing.interspersion, FRAGSTATS,
    ),
    declared(
        "NLSI", "Normalized landscape shape index", "Σ p, from its least (0) to its most (1)",
        CLASS, NONE, mixing.normalized_shape, FRAGSTATS,
    ),
    declared(
        "PRD", "Patch richness density", "m / L", LANDSCAPE, DENSITY,
        lambda g: mixing.richness(g) / g.survey.total, FRAGSTATS,
    ),
    declared(
        "SIDI", "Simpson's diversity", "1 − Σ Pᵢ²", LANDSCAPE, NONE,
        lambda g: 1 - mixing.same_class_chance(g), _SIMPSON,
    ),
    declared(
        "MSIDI", "Modified Simpson's diversity", "−ln Σ Pᵢ²", LANDSCAPE, NONE,
        mixing.modified_simpson, FRAGSTATS,
    ),
    declared(
        "SHEI", "Shannon's evenness", "SHDI / ln m", LANDSCAPE, NONE,
        lambda g: ratio(g.diversity(), np.log(mixing.richness(g))), FRAGSTATS,
    ),
    declared(
        "SIEI", "Simpson's evenness", "SIDI / (1 − 1 / m)", LANDSCAPE, NONE,
        lambda g: ratio(1 - mixing.same_class_chance(g), 1 - 1 / mixing.richness(g)), FRAGSTATS,
    ),
    declared(
        "MSIEI", "Modified Simpson's evenness", "MSIDI / ln m", LANDSCAPE, NONE,
        lambda g: ratio(mixing.modified_simpson(g), np.log(mixing.richness(g))), FRAGSTATS,
    ),
)  # fmt: skip

_USUAL = {method.key: method for method in USUAL}
_SUMMED_UP = (*(_USUAL[key] for key in ("AREA", "SHAPE", "CORE", "ENN")), *_OF_PATCHES)
_STATISTICS = (
    *(statistic(ending, each) for each in _SUMMED_UP for ending in STATISTICS),
    *(statistic(ending, _OF_CORES, Groups.of_cores) for ending in STATISTICS),
)

FURTHER = (*_OF_PATCHES, *_OF_GROUPS, *(each for each in _STATISTICS if each.key not in _USUAL))
