"""Finished panoramas, by Hugin's tools, from Gyre's control points and from cpfind's.

The pictures are left in the folder that GYRE_PICTURES names, if it is set.
"""
import itertools
import math
import os
import re
import shutil
import subprocess
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

import cv2
import numpy as np

from common import GYRE, rows, run, table

# For the pair of two frames' names: a row for each point, with x and y in the one, then in the other.
Witnesses = dict[tuple[str, str], np.ndarray]

SPHERE_WIDTH = 72000
LEAST_WITNESSES = 30
# A result is as good as another within this share of it, and this many pixels.
EQUAL_SHARE, EQUAL_PIXELS = 0.05, 0.05
RUINED_PIXELS = 5
USUAL_VIEW = 50.0


@dataclass
class Result:
    seconds: float
    frames: int
    residual: float  # the mean miss of its own control points
    check: float  # the median miss of the witnesses


def image_lines(project: Path) -> list[str]:
    return [line for line in project.read_text().splitlines() if line.startswith("i ")]


def image_name(line: str) -> str:
    return Path(re.findall(r'n"(.*)"', line)[0]).name


def lens_of(project: Path) -> tuple[float, float]:
    """The first image's width, and its field of view in degrees."""
    width, view = (float(re.findall(rf" {key}([\d.]+)", image_lines(project)[0])[0]) for key in "wv")
    return width, view


def check(project: Path) -> str:
    """Its exit status is the number of groups, if there are several."""
    return run("checkpto", project, allowed=tuple(range(256)))


def find_witnesses(frames: list[Path]) -> Witnesses:
    """Matches by OpenCV, which neither project was fitted to."""
    found = {frame.name: cv2.SIFT_create(1500).detectAndCompute(cv2.imread(str(frame), 0), None) for frame in frames}
    witnesses = {}
    for a, b in itertools.combinations(sorted(found), 2):
        points = np.array([(*found[a][0][best.queryIdx].pt, *found[b][0][best.trainIdx].pt)
                           for best, second in cv2.BFMatcher().knnMatch(found[a][1], found[b][1], 2)
                           if best.distance < 0.7 * second.distance])
        if len(points) >= LEAST_WITNESSES:
            fits = cv2.findHomography(points[:, :2].copy(), points[:, 2:].copy(), cv2.USAC_MAGSAC, 5.0)[1]
            if fits is not None and fits.sum() >= LEAST_WITNESSES:
                witnesses[a, b] = points[fits.ravel() > 0]
    return witnesses


def witness_misses(project: Path, witnesses: Witnesses) -> np.ndarray:
    """In the frames' own pixels."""
    sphere = project.with_suffix(".sphere")
    canvas = f"--canvas={SPHERE_WIDTH}x{SPHERE_WIDTH // 2}"
    run("pano_modify", "--projection=2", "--fov=360x180", canvas, "-o", sphere, project)
    numbers = {image_name(line): number for number, line in enumerate(image_lines(sphere))}
    spots = [f"{numbers[name]} {x} {y}\n" for pair, points in witnesses.items() if set(pair) <= set(numbers)
             for point in points for name, (x, y) in zip(pair, point.reshape(2, 2))]
    placed = subprocess.run(["pano_trafo", sphere], input="".join(spots), capture_output=True, text=True, check=True)
    yaw, pitch = (np.array(placed.stdout.split(), float).reshape(-1, 2) * math.tau / SPHERE_WIDTH).T
    rays = np.c_[np.sin(pitch) * np.cos(yaw), np.sin(pitch) * np.sin(yaw), np.cos(pitch)]
    width, view = lens_of(sphere)
    return np.linalg.norm(rays[::2] - rays[1::2], axis=1) * width / 2 / math.tan(math.radians(view) / 2)


def finish(project: Path, picture: str) -> tuple[float, int]:
    """The last steps of docs/pairs.md. Returns the mean residual, and the number of control points."""
    run("pano_modify", "--canvas=AUTO", "--crop=AUTO", "--ldr-file=JPG", "-o", project, project)
    if "GYRE_PICTURES" in os.environ:
        prefix = Path(os.environ["GYRE_PICTURES"]).resolve() / picture
        run("hugin_executor", "--stitching", f"--prefix={prefix}", project, allowed=(0, 1, 255))
    mean = float(re.findall(r"Mean error *: *(\S+)", check(project))[0])
    return mean, project.read_text().count("\nc n")


def judge(projects: list[Path], seconds: float, witnesses: Witnesses, label: str) -> Result:
    if not projects:
        return Result(seconds, 0, math.inf, math.inf)
    means, counts = zip(*(finish(project, f"{label}-{i + 1}") for i, project in enumerate(projects)))
    misses = np.concatenate([witness_misses(project, witnesses) for project in projects])
    frames = sum(len(image_lines(project)) for project in projects)
    return Result(seconds, frames, float(np.average(means, weights=counts)), float(np.median(misses)))


def by_gyre(folder: Path, work: Path) -> tuple[list[Path], float]:
    started = time.monotonic()
    run(GYRE, "pairs", "--db", work / "gyre.db", folder, "--hugin", work / "gyre")
    seconds = time.monotonic() - started
    projects = sorted((work / "gyre").glob("*.pto"))
    for project in projects:
        run("autooptimiser", "-n", "-o", project, project)
    return projects, seconds


def split(project: Path, frames: list[Path], view: float) -> list[Path]:
    """A project for each group of frames that the control points join."""
    groups = [[int(n) for n in group.split(",")] for group in re.findall(r"\[([\d, ]+)\]", check(project))]
    points = re.findall(r"^c n(\d+) N(\d+) (.*)", project.read_text(), re.MULTILINE)
    parts: list[Path] = []
    for group in (group for group in groups or [list(range(len(frames)))] if len(group) > 1):
        parts.append(project.with_name(f"part-{len(parts)}.pto"))
        run("pto_gen", f"--fov={view}", "-o", parts[-1], *(frames[n] for n in group))
        with parts[-1].open("a") as part:
            part.writelines(f"c n{group.index(int(a))} N{group.index(int(b))} {rest}\n"
                            for a, b, rest in points if int(a) in group)
    return parts


def find_points(frames: list[Path], project: Path) -> float:
    run("pto_gen", "-o", project, *frames)
    started = time.monotonic()
    run("cpfind", "-o", project, project)
    return time.monotonic() - started


def clean(project: Path) -> None:
    """As Hugin's assistant does, unless that would cut a frame loose."""
    cleaned = project.with_suffix(".cleaned")
    run("cpclean", "-o", cleaned, project)
    if "unconnected" not in check(cleaned):
        cleaned.replace(project)


def by_cpfind(frames: list[Path], view: float, work: Path) -> tuple[list[Path], float]:
    """Without EXIF data Hugin's optimiser often gets lost, so it is given the field of view that Gyre found."""
    seconds = find_points(frames, work / "cpfind.pto")
    projects = split(work / "cpfind.pto", frames, view)
    for project in projects:
        clean(project)
        run("autooptimiser", "-a", "-l", "-s", "-o", project, project)
    return projects, seconds


def is_as_good(ours: float, theirs: float) -> bool:
    return ours <= theirs * (1 + EQUAL_SHARE) + EQUAL_PIXELS


def measure_place(name: str, files: list[Path]) -> tuple[Result, Result]:
    with tempfile.TemporaryDirectory() as scratch:
        work = Path(scratch)
        (work / "frames").mkdir()
        frames = [Path(shutil.copy(file, work / "frames")) for file in sorted(files)]
        witnesses = find_witnesses(frames)
        projects, seconds = by_gyre(work / "frames", work)
        view = lens_of(projects[0])[1] if projects else USUAL_VIEW
        return (judge(projects, seconds, witnesses, f"{name}-gyre"),
                judge(*by_cpfind(frames, view, work), witnesses, f"{name}-cpfind"))


def measure(data: Path) -> str:
    places: dict[str, list[Path]] = {}
    for file, place in rows(data / "panoramas" / "places.tsv"):
        places.setdefault(place, []).append(data / "panoramas" / file)
    results = {name: measure_place(name, files) for name, files in sorted(places.items())}
    body = [(name, f"{ours.frames}, {theirs.frames}", f"{ours.residual:.2f}, {theirs.residual:.2f}",
             f"{ours.check:.2f}, {theirs.check:.2f}", f"{ours.seconds:.2f}, {theirs.seconds:.1f}")
            for name, (ours, theirs) in results.items()]
    both = list(results.values())
    good = [[is_as_good(getattr(ours, key), getattr(theirs, key)) for ours, theirs in both]
            for key in ("residual", "check")]
    speed = sum(theirs.seconds for _, theirs in both) / sum(ours.seconds for ours, _ in both)
    ruined = sum(ours.check > RUINED_PIXELS >= theirs.check or ours.frames < theirs.frames for ours, theirs in both)
    body.append((f"Gyre is as good or better, of {len(both)}", f"{len(both) - ruined} not ruined",
                 str(sum(good[0])), str(sum(good[1])), f"{speed:.0f}x as fast"))
    return table(("Gyre, cpfind", "frames placed", "residual, px", "check, px", "finding the points, s"), body)
