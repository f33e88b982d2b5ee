"""The explorer's logic, which knows no host. docs/design.md describes its messages."""

from pathlib import Path

from .controller import Controller

STATIC = Path(__file__).with_name("static")
"""The front end, bundled from js/."""

__all__ = ["STATIC", "Controller"]
