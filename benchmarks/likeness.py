"""`plotkit photo` on a folder of snapshots, on A6 with a 0.3 mm pen.

    python -m benchmarks.likeness FOLDER [STYLE...]

Likeness is the distance between dlib's face descriptors of the photo and of the drawing, both in
grey, with the drawing blurred by 0.4 mm. Under 0.6 is the same person, and a face that is not found
counts as 1. It needs the packages dlib (or dlib-bin) and face_recognition_models. Each drawing, and
a contact sheet for each style, goes to out/likeness/.
"""

import statistics
import sys
from importlib.util import find_spec
from pathlib import Path

import numpy as np
from PIL import Image, ImageDraw, ImageOps
from scipy.ndimage import gaussian_filter

import plotkit
from benchmarks.measuring import ink, show
from plotkit.recipe.examples import PHOTO_KEYS, PHOTO_PAGE, STYLES

OUT = Path(__file__).parent.parent / "out/likeness"
#: The most for the median likeness, and for the median minutes.
TARGETS = {"engraving": (0.43, 8), "line": (0.44, 8), "dots": (0.36, 18)}
PER_MM, BLUR = 8, 0.4
# A face under this share of the widest one's width is a bystander's, and is not counted.
BYSTANDER = 0.45


class Judge:
    def __init__(self):
        import dlib

        models = Path(find_spec("face_recognition_models").origin).with_name("models")
        self.detect = dlib.get_frontal_face_detector()
        self.mark = dlib.shape_predictor(str(models / "shape_predictor_5_face_landmarks.dat"))
        self.model = dlib.face_recognition_model_v1(
            str(models / "dlib_face_recognition_resnet_model_v1.dat")
        )

    def find_faces(self, grey, doublings):
        """Give each face's middle, its width and its descriptor."""
        pixels = np.asarray(grey.convert("RGB"))
        return [
            (
                np.array([box.center().x, box.center().y]),
                box.width(),
                np.array(self.model.compute_face_descriptor(pixels, self.mark(pixels, box))),
            )
            for box in self.detect(pixels, doublings)
        ]

    def compare(self, photo, drawing, to_page):
        """Give the likeness of each sitter. `to_page` takes the photo's pixels to mm."""
        small = ImageOps.contain(photo.convert("L"), (700, 700))
        faces, zoom = self.find_faces(small, 1), photo.width / small.width
        blurred = gaussian_filter(np.asarray(drawing), BLUR * PER_MM)
        drawn = self.find_faces(Image.fromarray(blurred), 0)
        widest = max((width for _, width, _ in faces), default=0)
        for middle, width, descriptor in faces:
            if width >= BYSTANDER * widest:
                place = to_page(middle * zoom) * PER_MM
                same = (x for at, side, x in drawn if np.hypot(*(at - place)) < side / 2)
                yield min((float(np.linalg.norm(x - descriptor)) for x in same), default=1.0)


def draw(path, style, photo):
    """Give the drawing in grey, its minutes, and the way from the photo's pixels to its mm."""
    kind = STYLES[style]
    layer = {kind: {"image": str(path), **PHOTO_KEYS[kind]}}
    plot = plotkit.render({"page": {"size": "a6", **PHOTO_PAGE}, "layers": [layer]})
    (svg,) = plot.save(OUT / f"{path.stem}-{style}.svg")
    page, crop = plot.recipe.page, plot.recipe.layers[0].drawn.crop or (0, 0, *photo.size)
    paper, corner, sides = np.array(page.dimensions), np.array(crop[:2]), np.array(crop[2:])
    scale = ((paper - 2 * page.margin) / sides).min()
    drawing = Image.fromarray(np.uint8(255 - 255 * ink(svg, round(paper[0] * PER_MM))))
    drawing.save(svg.with_suffix(".png"))
    return (
        drawing,
        plot.stats.seconds / 60,
        lambda xy: paper / 2 + (xy - corner - sides / 2) * scale,
    )


def save_contact_sheet(pictures, path, side=400, columns=6):
    sheet = Image.new("L", (side * columns, side * -(-len(pictures) // columns)), 255)
    for k, (caption, picture) in enumerate(pictures):
        corner = k % columns * side, k // columns * side
        inked = picture.crop(ImageOps.invert(picture).getbbox())
        small = ImageOps.pad(inked, (side - 16, side - 16), Image.Resampling.LANCZOS, 255)
        sheet.paste(small, (corner[0], corner[1] + 14))
        ImageDraw.Draw(sheet).text(corner, caption, 0)
    sheet.save(path)


def run(folder, styles=TARGETS):
    if not (find_spec("dlib") and find_spec("face_recognition_models")):
        print("  skipped: install dlib-bin and face_recognition_models")
        return
    judge = Judge()
    OUT.mkdir(parents=True, exist_ok=True)
    for style in styles:
        scores, times, pictures = [], [], []
        for path in sorted(Path(folder).iterdir()):
            photo = ImageOps.exif_transpose(Image.open(path))
            drawing, minutes, to_page = draw(path, style, photo)
            own = list(judge.compare(photo, drawing, to_page))
            scores += own
            times.append(minutes)
            caption = " ".join([path.stem[:20], *(f"{x:.2f}" for x in own), f"{minutes:.1f} min"])
            pictures.append((caption, drawing))
        save_contact_sheet(pictures, OUT / f"{style}.png")
        (most, longest), likeness = TARGETS[style], statistics.median(scores)
        same, minutes = np.mean(np.less(scores, 0.6)), statistics.median(times)
        show(f"{style}: likeness", f"{likeness:.3f}", str(most), likeness <= most)
        show(f"{style}: under 0.6, of {len(scores)} faces", f"{same:.0%}", "90%", same >= 0.9)
        show(f"{style}: minutes", f"{minutes:.1f}", str(longest), minutes <= longest)


if __name__ == "__main__":
    run(Path(sys.argv[1]), sys.argv[2:] or TARGETS)
