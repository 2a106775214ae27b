import io
import pickle
from pathlib import Path

import cv2
import numpy as np
import pytest
from conftest import PHOTOS
from PIL import Image

import gyre

GRAFFITI = PHOTOS / "graf1.png"


def rgb():
    return np.asarray(Image.open(GRAFFITI).convert("RGB"))


def padded():
    wide = np.full((640, 900, 3), 99, np.uint8)
    wide[:, 50:850] = rgb()
    return wide[:, 50:850]


FORMS = {
    "bytes": GRAFFITI.read_bytes, "memoryview": lambda: memoryview(GRAFFITI.read_bytes()), "array": rgb,
    "pillow": lambda: Image.open(GRAFFITI), "stride": padded, "bottom up": lambda: rgb()[::-1].copy()[::-1],
    "columns first": lambda: np.asfortranarray(rgb()), "16 bits": lambda: rgb().astype(np.uint16) * 257,
    "big-endian": lambda: (rgb().astype(np.uint16) * 257).astype(">u2"),
    "opaque": lambda: np.dstack([rgb(), np.full((640, 800), 255, np.uint8)])}


@pytest.mark.parametrize("form", FORMS)
def test_an_image_has_the_features_of_its_file(form):
    expected, found = gyre.extract(GRAFFITI), gyre.extract(FORMS[form]())
    assert (found.width, found.height) == (800, 640) and len(found) > 500
    assert np.array_equal(found.keypoints, expected.keypoints)
    assert np.array_equal(found.descriptors, expected.descriptors)


def test_opencvs_order_keeps_the_colours(index):
    red = np.zeros((64, 64, 3), np.uint8)
    red[..., 2] = 255
    index.add(red, key="red", channels="bgr")
    index.add(red, key="blue")
    for key, band in ("red", 0), ("blue", 2):
        assert np.argmax(Image.open(io.BytesIO(index.thumbnail(index[key]))).getpixel((9, 9))) == band


def test_a_pillow_image_is_turned_upright_as_its_file_would_be():
    exif = Image.Exif()
    exif[0x0112] = 6
    Image.open(GRAFFITI).save("turned.jpg", exif=exif)
    assert gyre.extract(Image.open("turned.jpg")).width == gyre.extract("turned.jpg").width == 640


def test_a_match_gives_the_warp_that_was_made():
    warp = np.array([[0.8, 0.1, 30], [-0.1, 0.8, 90], [0, 0, 1]])
    found = gyre.match(rgb(), cv2.warpPerspective(rgb(), warp, (800, 640)))
    assert found and len(found.inliers) == found.inlier_count > 100
    assert np.median(np.abs(found.inliers[:, :2] @ warp[:2, :2].T + warp[:2, 2] - found.inliers[:, 2:])) < 0.5
    assert np.allclose(found.homography / found.homography[2, 2], warp, atol=0.5)
    assert Image.open(io.BytesIO(found._repr_jpeg_())).format == "JPEG"
    assert np.array_equal(pickle.loads(pickle.dumps(found)).inliers, found.inliers)
    assert not gyre.match(rgb(), "photos/baboon.jpg", preset="fast")


def test_recolouring_gives_the_palettes_hue():
    red, green = (np.full((32, 32, 3), colour, np.uint8) for colour in ((200, 60, 60), (60, 160, 60)))
    assert np.argmax(Image.open(io.BytesIO(gyre.recolor(red, green))).getpixel((9, 9))[:3]) == 1


@pytest.mark.parametrize("image, kind, phrase", [
    (np.zeros((9, 9), np.float32), TypeError, "uint8"), (np.zeros((9, 9), np.int64), TypeError, "uint8"),
    (np.zeros((3, 9, 9), np.uint8), gyre.ArgumentError, "channels last"), (np.zeros(9, np.uint8), ValueError, "shape"),
    (np.zeros((0, 9), np.uint8), ValueError, "shape"), (None, TypeError, "NoneType"), (7, TypeError, "int"),
    (b"", gyre.Error, ""), (b"not an image", gyre.FormatError, "image"), ("gone.jpg", gyre.FileError, "gone.jpg"),
    ("a\0b", gyre.ArgumentError, "NUL"), (Path("photos"), OSError, "photos")])
def test_what_is_no_image_raises(image, kind, phrase):
    with pytest.raises(kind, match=phrase):
        gyre.extract(image)


def test_a_single_pixel_has_no_features():
    assert len(gyre.extract(np.zeros((1, 1), np.uint8))) == 0
