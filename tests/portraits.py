"""The benchmark portraits, and ink as another renderer draws it."""

import io

import numpy as np
import resvg_py
import skimage
from PIL import Image
from scipy.ndimage import gaussian_filter

import plotkit

PORTRAITS = {
    "astronaut": skimage.data.astronaut()[20:260, 100:340],
    "camera": skimage.data.camera()[40:280, 130:370],
    "chelsea": skimage.data.chelsea()[:, 75:375],
}


def square(side):
    return {"size": f"{side}x{side}", "margin": 0}


def saved(name):
    """Its file's name, in the working folder."""
    Image.fromarray(PORTRAITS[name]).convert("L").save(f"{name}.png")
    return f"{name}.png"


def portrait(name, kind, budget=None, **keys):
    layer = {kind: {"image": saved(name), **keys}}
    return plotkit.render({"page": square(90), "layers": [layer], "budget": budget})


def ink(plot, pixels):
    svg = plot.save("ink.svg")[0].read_text()
    png = resvg_py.svg_to_bytes(
        svg, width=pixels, dpi=96, background="white", skip_system_fonts=True
    )
    return 1 - np.asarray(Image.open(io.BytesIO(png)).convert("L")) / 255


def detail_of(plot, name):
    """For a sheet of 90 mm: the correlation of what lies between blurs of 0.5 and 2 mm."""
    photo = Image.fromarray(PORTRAITS[name]).convert("L").resize((720, 720), Image.BILINEAR)
    pictures = ink(plot, 720), -np.asarray(photo, dtype=float)
    details = [(gaussian_filter(x, 4) - gaussian_filter(x, 16)).ravel() for x in pictures]
    return np.corrcoef(details)[0, 1]
