"""The explorer under a Panel server: panel serve app/serve.py"""

from patchscape.app import Explorer  # type: ignore[import-not-found]

Explorer(margin=12).servable(title="patchscape")
