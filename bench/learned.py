"""A learned peer: one global descriptor an image from DINOv2-small (Oquab et al., 2023), ranked by cosine."""
import importlib
import sys
from pathlib import Path
from typing import Any, Sequence

import numpy as np
from PIL import Image, ImageOps

from jobs import Hits

MODEL = "facebook/dinov2-small"
BATCH = 16


class Dino:
    """With the model's own preprocessing, and its class token. The weights come from Hugging Face on first use."""

    def __init__(self, top: int) -> None:
        try:
            self.torch, transformers = (importlib.import_module(name) for name in ("torch", "transformers"))
        except ImportError as error:
            sys.exit(f"{error}; docs/benchmarks.md says how to install what the learned peer needs")
        self.top = top
        self.processor = transformers.AutoImageProcessor.from_pretrained(MODEL)
        self.model = transformers.AutoModel.from_pretrained(MODEL).eval()

    def describe(self, paths: Sequence[Any]) -> np.ndarray:
        parts = []
        for first in range(0, len(paths), BATCH):
            pictures = [ImageOps.exif_transpose(Image.open(path).convert("RGB")) for path in paths[first:first + BATCH]]
            with self.torch.no_grad():
                parts.append(self.model(**self.processor(images=pictures, return_tensors="pt")).pooler_output.numpy())
        descriptors = np.concatenate(parts)
        return descriptors / np.linalg.norm(descriptors, axis=1, keepdims=True)

    def index(self, folders: Sequence[Path]) -> None:
        self.paths = [str(path) for folder in folders for path in sorted(folder.iterdir())]
        self.descriptors = self.describe(self.paths)

    def query(self, images: Sequence[str]) -> Hits:
        orders = np.argsort(-self.describe(images) @ self.descriptors.T)[:, : self.top]
        return {image: [(self.paths[place], False) for place in order] for image, order in zip(images, orders)}
