"""Runs the examples of the manual.

In a `python` block, a comment on a line of its own is what the code before it prints. In a `console` block, a command
follows `$ `, and its output and errors come under it. There, `...` stands for any lines, and a `cat` of a file that is
missing makes that file.
"""
import os
import re
import subprocess
from pathlib import Path

import pytest
from conftest import COMMAND, PAGES, PHOTOS, SOURCE, script

# What moves with the engine's tuning or an encoder's version, and is not compared.
VOLATILE = re.compile("|".join([
    r" *\d+ inliers",
    r" *\d+% overlap",
    r"transport distance [\d.]+",
    r" *[\d.]+ [kM]B",
    r"(?<=unverified) .*",
    r'(?<="score":)[\d.]+']))

# What a guide's reader has, beside the files of conftest.py.
FILES = {
    "find.md": "mkdir archive; cp $P/graf3.png archive; cp $P/graf1.png wall.png",
    "stitch.md": "$F/shots.py long_lens $P holiday; cp $P/baboon.jpg holiday",
    "reconstruct.md": "$F/shots.py walk $P walk",
    "cleanup.md": """
        mkdir -p Pictures/{archive,old-laptop,phone,Screenshots} card; cd Pictures
        cp $P/building.jpg archive/office.jpg; cp $P/box.png Screenshots
        convert $P/building.jpg ../office.ppm; $F/library.py raw ../office.ppm archive/office.dng $P/building.jpg
        for folder in archive old-laptop; do
            cp $P/home.jpg $folder/tower.jpg; cp $P/tree.avi $folder; echo '<x:xmpmeta/>' > $folder/tower.xmp
        done
        convert $P/home.jpg -modulate 120 phone/brighter.jpg; convert $P/home.jpg -resize 50% phone/sent.jpg
        cp $P/home.jpg ../card/IMG_0001.jpg; cp $P/fruits.jpg ../card/IMG_0002.jpg"""}


def blocks(page, language):
    return "".join(re.findall(rf"^```{language}\n(.*?)^```", page.read_text(), re.M | re.S))


def pages_with(language):
    return pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, language)], ids=lambda it: it.name)


def shell(command):
    environment = {**os.environ, "PATH": f"{COMMAND.parent}:{os.environ['PATH']}", "P": str(PHOTOS),
                   "F": str(SOURCE / "tests/fixtures")}
    environment.pop("GYRE_DB", None)
    done = subprocess.run(["bash", "-e", "-o", "pipefail", "-c", command], env=environment, stdout=subprocess.PIPE,
                          stderr=subprocess.STDOUT, text=True, timeout=120)
    assert done.returncode == 0, f"{command}\n{done.stdout}"
    return done.stdout


def says(shown, printed):
    lines = VOLATILE.sub("#", shown).splitlines(keepends=True)
    pattern = "".join(r"(?:.*\n)*" if line == "...\n" else re.escape(line) for line in lines)
    return re.fullmatch(pattern, VOLATILE.sub("#", printed)) is not None


def test_only_tuned_figures_and_elided_lines_may_differ():
    shown = "   1  match   104 inliers  a.png\n...\nend\n"
    assert says(shown, "   1  match    98 inliers  a.png\nmore\nend\n")
    assert not says(shown, "   1  match   104 inliers  b.png\nend\n")
    assert not says(shown, "   1  match   104 inliers  a.png\nend\nmore\n")


@pages_with("python")
def test_the_code_prints_what_the_page_says(page):
    code = blocks(page, "python")
    assert script(code).splitlines() == re.findall(r"^ *# (.*)$", code, re.M)


@pages_with("console")
def test_the_commands_print_what_the_page_says(page):
    shell(FILES.get(page.name, ""))
    steps = re.findall(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", blocks(page, "console"), re.M)
    assert steps
    for command, shown in steps:
        if command.startswith("cat ") and not Path(command[4:]).exists():
            Path(command[4:]).write_text(shown)
        printed = shell(command)
        assert says(shown, printed), f"$ {command}\n{printed}"
    for plot in Path().glob("*.svg"):
        assert plot.read_text() == (page.parent / plot).read_text()
