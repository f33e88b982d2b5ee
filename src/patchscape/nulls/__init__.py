"""Null maps of a real one, and the test of a real map against many of them."""

from .chance_test import null_test
from .result import NullTest
from .single_map import null_landscape

__all__ = ["NullTest", "null_landscape", "null_test"]
