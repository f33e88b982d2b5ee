"""Growth beside an earlier release: both in turn, in one run.

python benchmarks/beside_release.py 534e387
"""

from __future__ import annotations

import argparse
import io
import json
import subprocess
import sys
import tarfile
import tempfile
import time
from collections import defaultdict
from pathlib import Path

from cases import ROOT, USE_CASE_1, crowded
from hosting import importing_from

import patchscape as ps

Times = dict[str, float]


def unpack(commit: str, folder: Path) -> Path:
    """Lay out a commit as it would be installed, and give the folder to import it from."""
    command = ["git", "archive", commit, "src", "widget", "app"]
    archive = subprocess.run(command, cwd=ROOT, capture_output=True, check=True).stdout
    with tarfile.open(fileobj=io.BytesIO(archive)) as files:
        files.extractall(folder, filter="data")
    for name in ("widget", "app"):
        (folder / name).rename(folder / "src" / "patchscape" / name)
    return folder / "src"


def growth_times() -> Times:
    """Milliseconds for each case, with whichever patchscape this process imported."""
    edges = ps.ClassTargets("a", NP=10, PLAND=30, TE=(5000, 5100))
    structures = {
        "3 patches on 30 × 30": ps.Structure((30, 30), [ps.ClassStructure("a", [20, 40, 80])]),
        "Use case 1": ps.read_recipe(USE_CASE_1).run().structure,
        "5,000 patches": ps.Structure((700, 700), [ps.ClassStructure("a", [10] * 5000)]),
        "One large patch": ps.Structure((700, 700), [ps.ClassStructure("a", [300_000])]),
        "Repair at 90% cover": crowded(90, 1),
        "An edge target": ps.solve(ps.Targets((200, 200), [edges]), rng=1),
    }
    times = {}
    for label, structure in structures.items():
        for kernel in ("python", "numba"):
            runs = []
            for _ in range(10):
                start = time.perf_counter()
                ps.generate(structure, kernel=kernel, rng=1, progress=False)
                runs.append(1000 * (time.perf_counter() - start))
            times[f"{label}, {kernel}"] = min(runs)
    return times


def growth_of(source: Path) -> Times:
    command = [sys.executable, __file__, "--measure"]
    times: Times = json.loads(subprocess.check_output(command, env=importing_from(source)))
    return times


def compare(then: Path, now: Path, rounds: int) -> None:
    """Print the least time of each, which is the one that other programs disturbed least."""
    times: dict[str, dict[Path, list[float]]] = defaultdict(lambda: defaultdict(list))
    for number in range(rounds):
        for source in (then, now) if number % 2 else (now, then):
            for label, milliseconds in growth_of(source).items():
                times[label][source].append(milliseconds)
    print("| Case | Release | HEAD | HEAD / release |\n|---|---|---|---|")
    for label, found in times.items():
        old, new = min(found[then]), min(found[now])
        print(f"| {label} | {old:.3g} ms | {new:.3g} ms | {new / old:.2f} |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("release", nargs="?", default="534e387", help="its commit")
    parser.add_argument("--rounds", type=int, default=4)
    parser.add_argument("--measure", action="store_true", help=argparse.SUPPRESS)
    given = parser.parse_args()
    if given.measure:
        print(json.dumps(growth_times()))
        return
    with tempfile.TemporaryDirectory() as folder:
        then, now = unpack(given.release, Path(folder, "then")), unpack("HEAD", Path(folder, "now"))
        compare(then, now, given.rounds)


if __name__ == "__main__":
    main()
