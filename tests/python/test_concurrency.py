import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
from conftest import PHOTOS, script
from PIL import Image

import gyre


def test_threads_share_an_index(index):
    def add_and_find(name):
        index.add(PHOTOS / name, key=name)
        return index.query(PHOTOS / name)[0].key, len(gyre.extract(PHOTOS / name))

    names = ["home.jpg", "baboon.jpg", "box.png", "graf1.png", "fruits.jpg", "messi5.jpg"]
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(add_and_find, names)) == [(name, len(gyre.extract(PHOTOS / name))) for name in names]
    index.check()


def test_closing_waits_for_the_call_under_way(index):
    started = threading.Event()
    with ThreadPoolExecutor(1) as pool:
        adding = pool.submit(index.add, "photos", progress=lambda *_: started.set())
        started.wait()
        index.close()
        assert adding.result().added == 6


def test_progress_comes_on_the_callers_thread_and_may_use_gyre(index):
    seen = []

    def progress(stage, done, total):
        seen.append((threading.get_ident(), stage, done, total))
        assert len(gyre.extract("box.png")) > 0
        with pytest.raises(gyre.Error, match="its own progress callback"):
            len(index)

    index.add("photos", progress=progress)
    assert {each[0] for each in seen} == {threading.get_ident()}
    assert any(stage == "indexing" and done == total > 0 for _, stage, done, total in seen)


def test_ctrl_c_stops_a_long_call_and_the_index_goes_on():
    assert script(f"""
        import os, signal, threading, gyre
        index = gyre.Index("test.db", create=True, threads=1)
        started = threading.Event()
        threading.Thread(target=lambda: (started.wait(), os.kill(os.getpid(), signal.SIGINT))).start()
        try:
            index.add({str(PHOTOS)!r}, progress=lambda stage, done, total: stage == "indexing" and started.set())
        except KeyboardInterrupt:
            index.check()
            print(len(index) < 60, index.add("box.png").added)
        """) == "True 1\n"


def test_ctrl_c_stops_a_long_batch():
    assert script("""
        import signal, numpy, gyre
        signal.signal(signal.SIGALRM, signal.default_int_handler)
        angles = numpy.random.default_rng(1).random((3000, 3000))
        signal.setitimer(signal.ITIMER_REAL, 0.3)
        try:
            gyre.transport.matrix(angles)
        except KeyboardInterrupt:
            print("stopped")
        """) == "stopped\n"


@pytest.mark.parametrize("method", ["fork", "spawn"])
def test_workers_go_on_with_what_the_parent_has_used(method):
    Image.open("box.png").save("box.webp", lossless=True)
    with open("work.py", "w") as file:
        file.write("import gyre\n"
                   "def find(index, name):\n"
                   "    cost = gyre.transport.batch([[0.25]] * 999, [0.5], power=1).sum().item()\n"
                   "    return index.query(name)[0].path.name, cost\n")
    assert script(f"""
        import multiprocessing, gyre, work
        index = gyre.Index("test.db", create=True, threads=2)
        index.add("photos")
        jobs = [(index, name) for name in ("box.png", "box.webp")]
        found = [work.find(*job) for job in jobs]
        with multiprocessing.get_context({method!r}).Pool(2) as pool:
            found += pool.starmap(work.find, jobs)
        print(set(found + [work.find(*jobs[0])]))
        """) == "{('box_in_scene.png', 249.75)}\n"


def test_a_child_writes_through_the_index_that_it_inherits():
    assert script("""
        import os, gyre
        index = gyre.Index("test.db", create=True)
        index.add("box.png", key="parent")
        if os.fork() == 0:
            index.add("photos/box_in_scene.png", key="child")
            os._exit(0)
        os.wait()
        index.check()
        print([hit.key for hit in index.query("box.png")])
        """) == "['parent', 'child']\n"


@pytest.mark.parametrize("order", ["gyre, cv2, PIL.Image", "PIL.Image, cv2, gyre"])
def test_other_image_libraries_work_beside_it(order):
    assert script(f"""
        import {order}
        print(gyre.extract("box.png").width, cv2.imread("box.png").shape[1], PIL.Image.open("box.png").copy().width)
        """) == "324 324 324\n"


def test_a_forked_child_decodes_and_encodes_again_after_its_threads_have_rested():
    Image.open(PHOTOS / "HappyFish.jpg").save("fish.webp")
    assert script("""
        import os, signal, time, gyre
        def work():
            return len(gyre.recolor("fish.webp", "fish.webp"))
        size = work()
        children = []
        for rest in 0, 0, 1:
            time.sleep(rest)
            children.append(os.fork())
            if children[-1] == 0:
                signal.alarm(60)
                first = work()
                time.sleep(1)
                os._exit(first != size or work() != size)
        print([os.waitpid(child, 0)[1] for child in children], work() == size)
        """) == "[0, 0, 0] True\n"
