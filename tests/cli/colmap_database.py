#!/usr/bin/python3
"""Prints what a database for COLMAP says, read as COLMAP reads it."""
import sqlite3
import sys

import numpy as np

database = sqlite3.connect(sys.argv[1])
for number, model, width, height, parameters, is_stated in database.execute("SELECT * FROM cameras"):
    print("camera", number, model, width, height, *np.frombuffer(parameters).round(), is_stated)
for row in database.execute("SELECT image_id, name, camera_id, round(prior_tx, 4), round(prior_ty, 4) FROM images"):
    print("image", *row)

points = {image: np.c_[np.frombuffer(data, np.float32).reshape(rows, columns)[:, :2], np.ones(rows)]
          for image, rows, columns, data in database.execute("SELECT * FROM keypoints")}
for pair, data, config, fundamental in database.execute("SELECT pair_id, data, config, F FROM two_view_geometries"):
    images = divmod(pair, 2147483647)
    a, b = (points[image][features] for image, features in zip(images, np.frombuffer(data, np.uint32).reshape(-1, 2).T))
    lines = a @ np.frombuffer(fundamental).reshape(3, 3).T
    off_line = np.abs((lines * b).sum(1)) / np.hypot(*lines.T[:2])
    print("pair", *images, config, len(a), (off_line > 3).sum(), (np.abs(a[:, 1] - b[:, 1]) > 3).sum())
