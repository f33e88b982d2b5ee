"""XML from a user's file."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ..errors import InputError

if TYPE_CHECKING:
    from xml.etree.ElementTree import Element


def parse_xml(content: bytes) -> Element:
    """A file that defines entities is refused, since those can expand without limit."""
    from xml.etree import ElementTree

    if b"<!ENTITY" in content.replace(b"\0", b""):
        raise InputError("This XML defines entities, which are not read. Save it again.")
    try:
        return ElementTree.fromstring(content.lstrip(b" \t\r\n"))
    except (ElementTree.ParseError, LookupError, ValueError) as error:
        raise InputError(f"This is not XML, or it is damaged: {error}.") from None
