"""What finding the sitters adds to a whole process, and whether the model is run rightly.

The check of the model needs the packages torch and transformers.
"""

import os
from importlib.util import find_spec
from pathlib import Path
from tempfile import TemporaryDirectory
from unittest.mock import patch

import numpy as np
from PIL import Image

from benchmarks.measuring import plotkit, show
from plotkit.draw.sitters.model import describe_patches
from plotkit.draw.sitters.weights import MAKER, REVISION, locate_model

PHOTO = Path(__file__).parent.parent / "configs/astronaut.jpg"
SECONDS, MEGABYTES = 4, 500


def measure_finding():
    """A dry run finds the sitters, cuts them out and lights them, but draws nothing."""
    locate_model()  # The download is not timed.
    with TemporaryDirectory() as folder, patch.dict(os.environ, PLOTKIT_CACHE_DIR=folder):
        phone = Path(folder, "phone.jpg")
        Image.open(PHOTO).resize((3500, 3500), Image.Resampling.BICUBIC).save(phone, quality=90)
        for label, photo in (("a small photo", PHOTO), ("12 megapixels", phone)):
            line = f"photo {photo} --page a6 --dry-run -o {folder}/out.svg"
            plain = plotkit(f"{line} --background keep --crop none", 3)
            for state, cost in (("first time", plotkit(line)), ("again", plotkit(line))):
                seconds, megabytes = cost.seconds - plain.seconds, cost.megabytes - plain.megabytes
                show(
                    f"{label}, {state}: added",
                    f"{seconds:.1f} s, {megabytes:.0f} MB",
                    f"{SECONDS} s, {MEGABYTES} MB",
                    seconds <= SECONDS and megabytes <= MEGABYTES,
                )


def check_model():
    if not (find_spec("torch") and find_spec("transformers")):
        print("  skipped the check of the model: install torch and transformers")
        return
    import torch
    from transformers import AutoModel

    rows, columns = 24, 31
    image = Image.open(PHOTO).resize((14 * columns, 14 * rows))
    pixels = (np.asarray(image) / 255 - (0.485, 0.456, 0.406)) / (0.229, 0.224, 0.225)
    with torch.no_grad():
        model = AutoModel.from_pretrained(MAKER, revision=REVISION)
        answer = model(torch.tensor(pixels.transpose(2, 0, 1)[None], dtype=torch.float32))
    theirs = answer.last_hidden_state[0, 1:].numpy()
    ours = describe_patches(image, (rows, columns)).reshape(theirs.shape)
    error = np.linalg.norm(ours - theirs, axis=1) / np.linalg.norm(theirs, axis=1)
    show("against transformers: mean error", f"{error.mean():.2%}", "1%", error.mean() < 0.01)
    show("against transformers: worst patch", f"{error.max():.2%}")


def run():
    measure_finding()
    check_model()
