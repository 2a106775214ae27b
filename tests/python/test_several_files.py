"""Indexes that are searched together, kept in shards, or backed up."""
import os
import pickle
from pathlib import Path

import pytest
from conftest import script

import gyre

SCENE = "photos/box_in_scene.png"


def make(name, *paths, **settings):
    with gyre.Index(name, create=True, **settings) as index:
        index.add(paths)


def found(index):
    return [hit.path.name for hit in index.query(Path(index.path.parent, "box.png"), verified=True)]


def test_other_indexes_are_searched_too_also_after_pickling():
    make("own.db", "photos/home.jpg")
    make("other.db", SCENE)
    with gyre.Index("own.db") as alone, gyre.Index("own.db", also=["other.db"]) as both:
        assert found(alone) == []
        assert found(both) == ["box_in_scene.png"]
        os.chdir("photos")
        with pickle.loads(pickle.dumps(both)) as copy:
            assert found(copy) == ["box_in_scene.png"]


def test_other_indexes_and_shards_survive_a_fork():
    make("other.db", SCENE)
    assert script("""
        import os, gyre
        index = gyre.Index("own.db", create=True, also="other.db", shards=2)
        index.add("photos/home.jpg")
        os.chdir("photos")
        if os.fork() == 0:
            print(sorted(item.path.name for item in index), flush=True)
            os._exit(0)
        os.wait()
        print(sorted(item.path.name for item in index))
        """) == "['box_in_scene.png', 'home.jpg']\n" * 2


def test_another_index_that_is_missing_is_an_error():
    make("own.db", "photos/home.jpg")
    with pytest.raises(gyre.FileError, match="missing.db"):
        gyre.Index("own.db", also=["missing.db"])


def test_an_index_keeps_its_number_of_shards():
    with gyre.Index("own.db", create=True, shards=3) as index:
        index.add([SCENE, "photos/home.jpg"])
        with pickle.loads(pickle.dumps(index)) as copy:
            assert found(copy) == ["box_in_scene.png"]
    with gyre.Index("own.db", shards=3) as index:
        assert len(index) == 2
    with pytest.raises(gyre.ArgumentError, match="another number"):
        gyre.Index("own.db", shards=2)


def test_a_backup_holds_what_was_committed_and_replaces_nothing(index):
    index.add(SCENE)
    index.backup(Path("monday.db"))
    index.remove(SCENE)
    with pytest.raises(gyre.ArgumentError, match="will not overwrite"):
        index.backup("monday.db")
    with gyre.Index("monday.db") as backup:
        assert found(backup) == ["box_in_scene.png"]
