"""Installs the package into a clean virtual environment, outside the checkout. This needs the package index."""
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from conftest import SOURCE, script

# Without optimising, a build takes a quarter of the time.
CLEAN = {"SKBUILD_CMAKE_BUILD_TYPE": "None",
         **{name: value for name, value in os.environ.items() if name not in ("PYTHONPATH", "GYRE_LIBRARIES")}}


def run(*words, **environment):
    return subprocess.run(words, env={**CLEAN, **environment}, capture_output=True, text=True)


def must(*words, **environment):
    done = run(*words, **environment)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def programs(tmp_path_factory):
    folder = tmp_path_factory.mktemp("venv")
    must(sys.executable, "-m", "venv", folder)
    return folder / "bin"


@pytest.fixture
def clone():
    """Of the files as they are now, committed or not."""
    shutil.copytree(SOURCE, "clone", ignore=lambda folder, names: [
        name for name in names if Path(folder) == SOURCE and name.startswith(("build", "node_modules", ".git"))])
    for words in "init -q", "add -A", "-c user.name=test -c user.email=test@localhost commit -qm all":
        must("git", "-C", "clone", *words.split())
    return Path("clone").resolve()


def test_a_wheel_from_a_git_url_brings_the_package_and_the_command(programs, clone):
    must(programs / "pip", "wheel", "--no-deps", f"git+file://{clone}")
    shutil.rmtree(clone)
    must(programs / "pip", "install", *Path().glob("gyre-*.whl"))
    must(programs / "gyre", "index", "photos/box_in_scene.png")
    code = "import gyre; print(gyre.Index().query('box.png')[0].path.name, 'gyre', gyre.__version__)"
    assert script(code, programs / "python", env=CLEAN) == "box_in_scene.png " + must(programs / "gyre", "--version")
    package, = programs.parent.glob("lib/*/site-packages/gyre")
    assert (package / "py.typed").exists()

    # As on a machine that lacks VLFeat.
    for file in package / "native/libgyre.so", package / "native/gyre":
        file.write_bytes(file.read_bytes().replace(b"libvl.so", b"libvx.so"))
    for refused in run(programs / "python", "-c", code), run(programs / "gyre", "info"):
        assert refused.returncode != 0
        assert "libvx.so" in refused.stderr and "sudo apt-get install pkgconf libvlfeat-dev" in refused.stderr
    must(programs / "pip", "uninstall", "--yes", "gyre")


def test_transport_alone_installs_where_the_image_libraries_are_absent(programs, clone):
    must(programs / "pip", "install", "--force-reinstall", clone, PKG_CONFIG_LIBDIR="/nowhere")
    assert script("""
        import gyre
        print(gyre.transport.solve([350], [10], period=360, power=1).cost)
        try:
            gyre.extract("box.png")
        except ImportError as failure:
            print("sudo apt-get install" in str(failure))
        """, programs / "python", env=CLEAN) == "20.0\nTrue\n"
    assert "without the image libraries" in run(programs / "gyre", "info").stderr
