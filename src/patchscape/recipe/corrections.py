"""Results that version 3 of the recipe format corrected.

A new recipe gives the corrected cells, and is written as version 3 if they may differ from the
old ones. A recipe that was stored as version 1 or 2 goes on giving the cells that it gave then.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from ..sources import source_for
from .parts import source_of

if TYPE_CHECKING:
    from . import Recipe

CORRECTED_IN = 3


def is_touched(recipe: Recipe) -> bool:
    """Whether a correction may change the recipe's cells."""
    return source_for(recipe).is_touched(recipe)


def predates_corrections(recipe: Recipe) -> bool:
    """Whether its source was pickled by release 2, and says that it keeps the cells of that."""
    return getattr(source_of(recipe), "_predates_corrections", False)
