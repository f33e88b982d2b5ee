"""Null maps of a real one, and the test of a real map against many of them."""

from .making import null_landscape
from .result import NullTest
from .testing import null_test

__all__ = ["NullTest", "null_landscape", "null_test"]
