"""Draws gallery.png: every model with its default parameters. Needs the lab extra."""

from pathlib import Path

import matplotlib.pyplot as plt

from patchscape import models

figure, panels = plt.subplots(4, 6, figsize=(15, 9.4), layout="constrained")
for panel in panels.flat:
    panel.axis("off")
for panel, name in zip(panels.flat, models.NAMES, strict=False):
    panel.imshow(models.Model(name).surface((200, 240), rng=2), interpolation="nearest")
    panel.set_title(name, fontsize=13)
figure.savefig(Path(__file__).with_name("gallery.png"), dpi=90, bbox_inches="tight")
