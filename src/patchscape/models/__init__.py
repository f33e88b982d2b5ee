"""Neutral landscape models. Each returns an array scaled to 0-1."""

from ._diamond_square import diamond_square

__all__ = ["diamond_square"]
