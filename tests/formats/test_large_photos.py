"""JPEGs of over 100 megapixels, as phones take them."""

import io
import struct

import numpy as np
import pytest
from PIL import ExifTags, Image

from plotkit import InputError
from plotkit.formats.image.pixels import read_image_size, read_pixels


def jpeg(image, **options):
    file = io.BytesIO()
    image.save(file, "JPEG", **options)
    return file.getvalue()


def test_a_200_megapixel_photo_is_cropped_in_its_own_upright_pixels():
    image = Image.new("L", (16_321, 12_241), 255)
    image.paste(0, (1000, 2000, 1400, 2200))
    exif = Image.Exif()
    exif[ExifTags.Base.Orientation] = 6  # A quarter turn clockwise.
    content = jpeg(image, exif=exif)
    assert read_image_size(content, "a.jpg") == (12_241, 16_321)
    left, top = 12_241 - 2200, 1000
    window = (left - 100, top - 100, left + 300, top + 500)
    wanted = np.ones((60, 40))
    wanted[10:50, 10:30] = 0
    found = read_pixels(content, "a.jpg", (40, 60), window)[..., 0]
    assert np.array_equal(found.round(), wanted)


def test_a_photo_at_the_limit_keeps_every_pixel():
    image = Image.new("L", (10_000, 10_000), 255)
    image.paste(0, (5001, 0, 5002, 10_000))
    found = read_pixels(jpeg(image, quality=95), "a.jpg", (4, 4), (5000, 0, 5004, 4))
    assert found[0, :, 0].round().tolist() == [1, 0, 1, 1]


def test_a_larger_jpeg_is_refused_by_its_header():
    content = jpeg(Image.new("L", (9, 7)))
    content = content.replace(struct.pack(">HH", 7, 9), struct.pack(">HH", 16_000, 16_000), 1)
    with pytest.raises(InputError, match="limit of 250 megapixels"):
        read_image_size(content, "a.jpg")
