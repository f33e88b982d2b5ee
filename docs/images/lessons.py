"""Takes lesson.png, lesson_walkers.png, lesson_editor.png and layers.png on the site.

It needs the dev extra and Chromium:

    PYTHONPATH=benchmarks:tests python docs/images/lessons.py
"""

import tempfile
from pathlib import Path

from _saving import save_figure, save_png
from hosting import build_site, plain_server, running, started
from lab import chromium
from matplotlib.figure import Figure
from PIL import Image
from playwright.sync_api import Locator
from solutions import Student, solve
from using import canvas, control, pixels

LAYERS = {
    "patches": "Patches",
    "sizes": "Patch sizes",
    "cores": "Cores",
    "largest": "Largest patch",
    "large": "Patches above a size",
    "links": "Links within a distance",
}
SETTINGS = {
    "cores": ("Edge depth in cells", 4),
    "large": ("Least size in cells", 800),
    "links": ("Dispersal distance in cells", 50),
}


def take(explorer: Locator, name: str) -> None:
    explorer.page.mouse.move(0, 0)
    explorer.page.wait_for_timeout(600)
    save_png(explorer.page.screenshot(), name)


def draw_layers(student: Student) -> None:
    student.open("Exercise 3")
    student.press("Leave the lesson")
    student.set("Value of terrain dependency", 0.4)
    figure = Figure((9, 6.4), layout="constrained")
    for ax, (layer, title) in zip(figure.subplots(2, 3).flat, LAYERS.items(), strict=True):
        control(student.explorer, "combobox", "What to mark on the map").select_option(layer)
        if layer in SETTINGS:
            student.set(*SETTINGS[layer])
        student.look()
        picture = Image.fromarray(pixels(canvas(student.explorer)))
        ax.imshow(picture.crop(picture.getbbox()))
        ax.set_title(title)
        ax.axis("off")
    save_figure(figure, "layers.png")


def take_lesson(student: Student) -> None:
    student.open("Exercise 1")
    student.press("Skip")
    student.page.wait_for_timeout(1500)  # until the first map is measured
    student.set("Value of forest NP", 30)
    student.reaches_the_goal()
    take(student.explorer, "lesson.png")


def take_walkers(explorer: Locator) -> None:
    def look() -> None:
        if control(explorer, "button", "Keep my answer").is_visible():
            take(explorer, "lesson_walkers.png")

    solve(Student(explorer, look), 5)


def take_editor(student: Student) -> None:
    student.open("Exercise 1")
    student.press("Lessons")
    student.press("Edit a copy of this one")
    student.press("Step 2")
    editor = control(student.explorer, "region", "Lesson editor")
    save_png(editor.screenshot(), "lesson_editor.png")


def main() -> None:
    with tempfile.TemporaryDirectory() as folder, chromium() as browser:
        build_site(Path(folder) / "site")
        with running(*plain_server(Path(folder))) as address:
            page = browser.new_page(viewport={"width": 1200, "height": 720})
            page.goto(f"{address}site/")
            student = Student(started(page))
            draw_layers(student)
            take_lesson(student)
            take_walkers(student.explorer)
            take_editor(student)


if __name__ == "__main__":
    main()
