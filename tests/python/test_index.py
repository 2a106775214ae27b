import json
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest
from conftest import COMMAND
from PIL import Image

import gyre

SCENE = "photos/box_in_scene.png"


def command(*words):
    return subprocess.run([COMMAND, *words, "--db", "test.db"], capture_output=True, text=True, check=True).stdout


def test_a_query_gives_what_the_command_prints(index):
    assert index.add("photos").added == len(index) == 6
    printed = json.loads(command("query", "--format", "json", "box.png").splitlines()[0])
    hit = index.query(np.asarray(Image.open("box.png")))[0]
    assert (str(hit.path), hit.key, hit.verified) == (printed["image"], None, True)
    assert hit.score == pytest.approx(printed["score"], rel=1e-3)
    assert np.allclose(hit.corners, np.reshape(printed["corners"], (4, 2)), atol=0.1)
    assert "box_in_scene.png" in repr(hit)


@pytest.mark.parametrize("key", ["SKU-1", "'; drop table files; --", "/etc/passwd", "a#b%23", "été 箱\n", "x" * 1000])
def test_any_text_is_a_key(index, key):
    index.add(Path("box.png").read_bytes(), key=key, view="#1", data={"key": key, "size": np.float32(2)})
    hit, = index.query(SCENE)
    assert (hit.key, hit.view, hit.data, hit.path) == (key, "#1", {"key": key, "size": 2}, None)
    printed = json.loads(command("query", "--format", "json", SCENE))
    assert (printed["key"], printed["data"]) == (key, hit.data)
    del index[key]
    assert len(index) == 0


def test_adding_a_key_again_replaces_its_image_and_keeps_its_data(index):
    index.add("box.png", key="a", data=[1])
    assert index.add("photos/home.jpg", key="a").updated == 1
    assert index.query(SCENE, verified=True) == []
    assert [(hit.key, hit.data) for hit in index.query("photos/home.jpg", verified=True)] == [("a", [1])]
    with pytest.raises(gyre.FormatError):
        index.add(b"broken", key="a", data=[2])
    assert (index["a"].data, index["a"].width) == ([1], 512)
    index.check()


def test_a_key_outlasts_its_file_a_rescan_a_merge_and_a_rebuild(index):
    index.add("photos")
    index.add(SCENE, key="scene", data="kept")
    shutil.rmtree("photos")
    Path("photos").mkdir()
    shutil.copy("box.png", "photos")
    index.rescan()
    index.rebuild()
    with gyre.Index("other.db", create=True) as other:
        other.merge("test.db")
        for each in index, other:
            assert [hit.data for hit in each.query("box.png", verified=True) if hit.key] == ["kept"]
            assert len(each) == 2
            each.check()


def test_an_image_with_no_file_is_never_surplus_and_makes_no_file_so(index):
    small = Image.open("photos/baboon.jpg").resize((256, 256))
    Path("small").mkdir()
    small.save("small/baboon.jpg")
    index.add("small")
    for key in "ab":
        index.add(Path("photos/baboon.jpg").read_bytes(), key=key, data=key * 2)
    group, = index.duplicates()
    assert sorted(str(member.data) for member in group) == ["None", "aa", "bb"]
    assert group.surplus == [] and index.tidy_plan("surplus") == []
    assert len(index.duplicates(against=np.asarray(small))) == 1


def test_pairs_give_keys_back(index):
    index.add_many((Path(f"photos/leuven{key}.jpg").read_bytes(), key, key.lower()) for key in "AB")
    pair, = index.pairs()
    assert (pair.a.key, pair.a.data, pair.b.key, pair.b.data) == ("A", "a", "B", "b")
    assert len(pair.match.inliers) > 30


def test_only_the_best_view_of_a_key_can_be_asked_for(index):
    index.add_many([("photos/leuvenA.jpg", "street", None, "a"), ("photos/leuvenB.jpg", "street", None, "b")])
    assert [hit.view for hit in index.query("photos/leuvenB.jpg")] == ["b", "a"]
    assert [hit.view for hit in index.query("photos/leuvenB.jpg", once_per_key=True)] == ["b"]


def test_a_bad_image_among_good_ones_is_a_warning_at_the_callers_line(index):
    with pytest.warns(gyre.GyreWarning, match="bad") as said:
        changes = index.add_many([(b"broken", "bad"), ("box.png", "good")])
    assert (changes.added, changes.skipped, said[0].filename) == (1, 1, __file__)


@pytest.mark.parametrize("call, kind", [
    (lambda index: index.add(b"bytes"), gyre.ArgumentError), (lambda index: index.add("box.png", key=""), ValueError),
    (lambda index: index.add("box.png", key=1), TypeError), (lambda index: index["none"], KeyError),
    (lambda index: index.add("box.png", key="\udc80"), gyre.ArgumentError),
    (lambda index: index.add("box.png", key="a", data="x" * 70000), ValueError),
    (lambda index: index.add("box.png", key="a", data=object()), TypeError),
    (lambda index: index.set_data("none", 1), gyre.Error), (lambda index: index.remove(), gyre.ArgumentError),
    (lambda index: index.query("box.png", top=-1), ValueError), (lambda index: index.duplicates(only="x"), ValueError),
    (lambda index: index.query("box.png", box=(0, 0, 2**40, 1)), ValueError),
    (lambda index: gyre.Index("gone.db"), gyre.FileError), (lambda index: gyre.Index("box.png"), gyre.FormatError)])
def test_a_wrong_call_raises_and_changes_nothing(index, call, kind):
    with pytest.raises(kind):
        call(index)
    assert len(index) == 0


def test_a_closed_index_raises_and_its_hits_last(index):
    index.add(SCENE)
    hit = index.query("box.png")[0]
    index.close()
    index.close()
    for call in len, list, gyre.Index.duplicates, lambda closed: closed.query("box.png"):
        with pytest.raises(gyre.ClosedError):
            call(index)
    assert "closed" in repr(index) and hit.match.draw().startswith(b"\x89PNG")
