import os
import shutil
import subprocess
import sys
import textwrap
from pathlib import Path

import pytest

SOURCE = Path(__file__).parents[2]
PHOTOS = Path(os.environ["GYRE_PHOTOS"])
COMMAND = Path(os.environ["GYRE_LIBRARIES"]) / "gyre"
PAGES = [SOURCE / "README.md", *sorted(SOURCE.glob("docs/*.md"))]


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch):
    """What the guides take for granted."""
    monkeypatch.chdir(tmp_path)
    Path("photos").mkdir()
    for name in "box_in_scene.png", "home.jpg", "baboon.jpg", "leuvenA.jpg", "leuvenB.jpg":
        shutil.copy(PHOTOS / name, "photos")
    shutil.copy(PHOTOS / "home.jpg", "photos/home (1).jpg")
    shutil.copy(PHOTOS / "box.png", ".")


@pytest.fixture
def index():
    import gyre
    with gyre.Index("test.db", create=True) as made:
        yield made


def script(code, python=sys.executable, **options):
    """What it prints. A crash or a hang fails only this test."""
    done = subprocess.run([python, "-c", textwrap.dedent(code)], capture_output=True, text=True, timeout=120, **options)
    assert done.returncode == 0, done.stderr
    return done.stdout
