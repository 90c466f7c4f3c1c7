import io
import struct
import sys
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
from PIL import ExifTags, Image, ImageCms, PngImagePlugin

from plotkit import InputError
from plotkit.formats.image.pixels import read_image_size, read_pixels

PHOTOS = Path(__file__).with_name("photos")
SRGB = ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes()
SRGB_PRIMARIES = (0.4361, 0.2225, 0.0139), (0.3851, 0.7169, 0.0971), (0.1431, 0.0606, 0.7141)
P3_PRIMARIES = (0.5151, 0.2412, -0.0011), (0.2920, 0.6922, 0.0419), (0.1571, 0.0666, 0.7841)
WHITE_POINT = (0.9642, 1.0, 0.8249)
LINEAR = np.linspace(0, 1, 1024)
SRGB_CURVE = np.where(LINEAR < 0.04045, LINEAR / 12.92, ((LINEAR + 0.055) / 1.055) ** 2.4)
# Half of white's light is this level in sRGB.
HALF_LIGHT = 188


def profile(curve, primaries=None):
    """An ICC profile with this tone curve; a grey one unless it has primaries."""

    def xyz(values):
        return struct.pack(">4s4x3i", b"XYZ ", *(round(value * 65536) for value in values))

    tone = struct.pack(">4s4xI", b"curv", len(curve))
    tone += np.rint(curve * 65535).astype(">u2").tobytes()
    tags = {b"wtpt": xyz(WHITE_POINT)}
    if primaries is None:
        tags[b"kTRC"] = tone
    else:
        for channel, primary in zip((b"r", b"g", b"b"), primaries, strict=True):
            tags |= {channel + b"XYZ": xyz(primary), channel + b"TRC": tone}
    table, data, start = struct.pack(">I", len(tags)), b"", 132 + 12 * len(tags)
    for name, content in tags.items():
        table += struct.pack(">4sII", name, start + len(data), len(content))
        data += content
    space = b"RGB " if primaries else b"GRAY"
    header = struct.pack(
        ">I4xB3x4s4s4s12x4s28x", start + len(data), 2, b"mntr", space, b"XYZ ", b"acsp"
    )
    return (header + xyz(WHITE_POINT)[8:]).ljust(128, b"\0") + table + data


def saved(image, format="PNG", **options):
    file = io.BytesIO()
    image.save(file, format, **options)
    return file.getvalue()


def levels(content):
    """Every pixel's red, green, blue and opacity, from 0 to 255."""
    return np.rint(read_pixels(content, "a", read_image_size(content, "a")) * 255)


def float_levels(values):
    image = Image.fromarray(np.array([values], dtype=np.float32))
    return levels(saved(image, "TIFF"))[0, :, 0].tolist()


@pytest.mark.parametrize(
    "name",
    [
        *("turned.heic", "alpha.heic", "10-bit-alpha.heic", "10-bit-grey.heic", "linear.heic"),
        *("10-bit-alpha.avif", "10-bit-turned.avif"),
    ],
)
def test_heic_and_avif_are_read_upright_with_their_transparency(name):
    found = levels((PHOTOS / name).read_bytes())
    assert found.shape == (64, 96, 4)
    grey = HALF_LIGHT if "linear" in name else 128
    assert found[16, 24] == pytest.approx([0, 0, 0, 255], abs=2)
    assert found[16, 72] == pytest.approx([grey, grey, grey, 255], abs=2)
    assert found[48, 72, 3] == (0 if "alpha" in name else 255)


@pytest.mark.parametrize("name", ["turned.heic", "10-bit-turned.avif"])
@pytest.mark.parametrize("kept", [20, 200, -20])
def test_a_cut_heic_or_avif_is_called_damaged(name, kept):
    with pytest.raises(InputError, match="damaged"):
        levels((PHOTOS / name).read_bytes()[:kept])


@pytest.mark.parametrize("format", ["JPEG", "PNG", "WEBP", "TIFF", "AVIF"])
@pytest.mark.parametrize("orientation", range(1, 9))
def test_size_and_pixels_agree_on_which_way_is_up(format, orientation):
    stored = Image.new("L", (48, 32), 255)
    stored.paste(0, (0, 0, 16, 16))
    exif = Image.Exif()
    exif[ExifTags.Base.Orientation] = orientation
    found = levels(saved(stored, format, exif=exif))
    assert found.shape[:2] == ((48, 32) if orientation > 4 else (32, 48))
    row = -4 if orientation in (3, 4, 7, 8) else 4
    column = -4 if orientation in (2, 3, 6, 7) else 4
    assert found[row, column, 0] < 10


def test_a_png_turned_by_its_xmp_has_the_size_of_its_pixels():
    notes = PngImagePlugin.PngInfo()
    notes.add_itxt("XML:com.adobe.xmp", '<x tiff:Orientation="6"/>', zip=True)
    assert read_image_size(saved(Image.new("L", (48, 32)), pnginfo=notes), "a") == (32, 48)


@pytest.mark.parametrize("mode", ["L", "LA", "RGB", "RGBA", "P"])
@pytest.mark.parametrize("primaries", [None, SRGB_PRIMARIES], ids=["grey", "colour"])
def test_a_profile_is_honoured_in_every_mode(mode, primaries):
    image = Image.new("RGBA", (4, 4), (128, 128, 128, 51))
    image = image.quantize() if mode == "P" else image.convert(mode)
    found = levels(saved(image, icc_profile=profile(LINEAR, primaries)))[0, 0]
    opacity = 255 if mode in ("L", "RGB") else 51
    assert found == pytest.approx([HALF_LIGHT] * 3 + [opacity], abs=1)


def test_a_deep_grey_keeps_its_shadows_under_a_profile():
    light = np.array([[0, 0.001, 0.01, 0.5, 1]])
    sixteen_bits = Image.fromarray(np.rint(light * 65535).astype(np.uint16))
    floats = Image.fromarray(light.astype(np.float32))
    for image, format in ((sixteen_bits, "PNG"), (floats, "TIFF")):
        found = levels(saved(image, format, icc_profile=profile(LINEAR)))
        assert found[0, :, 0] == pytest.approx([0, 3, 25, HALF_LIGHT, 255], abs=1)


def test_a_wide_gamut_colour_is_stronger_in_srgb():
    image = Image.new("RGB", (4, 4), (200, 100, 50))
    found = levels(saved(image, icc_profile=profile(SRGB_CURVE, P3_PRIMARIES)))
    assert found[0, 0, :3] == pytest.approx([215, 93, 31], abs=2)


@pytest.mark.parametrize("mode", ["L", "RGB", "RGBA", "P", "I;16"])
@pytest.mark.parametrize(
    "harmless",
    [SRGB, profile(SRGB_CURVE, SRGB_PRIMARIES), profile(SRGB_CURVE), SRGB[:200], b"no profile"],
    ids=["srgb", "like srgb", "srgb's grey", "cut", "junk"],
)
def test_an_srgb_or_broken_profile_changes_no_pixel(mode, harmless):
    noise = np.random.default_rng(0).bytes(64 * 64 * 4)
    if mode == "P":
        image = Image.frombytes("RGB", (64, 64), noise).quantize()
    else:
        image = Image.frombytes(mode, (64, 64), noise)
    assert np.array_equal(levels(saved(image, icc_profile=harmless)), levels(saved(image)))


@pytest.mark.parametrize("overshoot", [1.02, 6, 255, 3e38, np.inf, np.nan])
def test_a_float_image_is_clipped_to_one(overshoot):
    assert float_levels([-0.1, 0.2, 0.4, 0.6, 1, overshoot]) == [0, 51, 102, 153, 255, 255]


@pytest.mark.parametrize(
    "values",
    [[0, 0.8, 60.2, 127.9, 255], [0] * 200 + [255], [1, 2, 3] * 50 + [240]],
    ids=["ramp", "one star", "night"],
)
def test_a_float_image_may_count_to_255(values):
    assert float_levels(values) == np.rint(values).tolist()


@pytest.mark.parametrize(
    ("name", "content", "kind"),
    [
        ("a.jpg", b"\xff\x0a\xfa\x1f", "JPEG XL"),
        ("a", b"8BPS\0\1", "Photoshop"),
        ("a", b'<?xml version="1.0"?>\n<svg/>', "SVG"),
        ("a", b"\0\0\0\x14ftypqt  \0\0\0\0qt  ", "video"),
        ("a.NEF", b"MM\0*\0\0\0\x08", "camera raw"),
        ("a", saved(Image.new("RGB", (16, 16)), "PDF"), "PDF"),
        ("a", saved(Image.new("RGB", (16, 16)), "JPEG2000"), "JPEG 2000"),
        ("a", saved(Image.new("RGB", (16, 16)), "ICO"), "ICO"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_known_format_is_named_and_not_called_damaged(name, content, kind):
    with pytest.raises(InputError, match=f"{kind}.*Save it as") as refusal:
        read_image_size(content, name)
    assert "damaged" not in str(refusal.value)


def test_the_users_own_heic_decoder_goes_first(monkeypatch):
    own = SimpleNamespace(HeifImageFile=lambda _: Image.new("RGB", (7, 5)))
    monkeypatch.setitem(sys.modules, "pillow_heif", own)
    assert read_image_size((PHOTOS / "turned.heic").read_bytes(), "a.heic") == (7, 5)


def test_with_no_heic_decoder_it_says_what_to_do(monkeypatch):
    for decoder in ("pillow_heif", "pi_heif"):
        monkeypatch.setitem(sys.modules, decoder, None)
    with pytest.raises(InputError, match=r"a\.heic is a HEIC.*JPEG.*pillow-heif"):
        read_image_size((PHOTOS / "turned.heic").read_bytes(), "a.heic")


@pytest.mark.parametrize("chunk", ["iTXt", "zTXt", "iCCP"])
def test_a_png_with_megabytes_of_metadata_is_read(chunk):
    notes, padding = PngImagePlugin.PngInfo(), " " * 3_000_000
    if chunk == "iTXt":
        notes.add_itxt("XML:com.adobe.xmp", padding + '<x tiff:Orientation="6"/>', zip=True)
    elif chunk == "zTXt":
        notes.add_text("Raw profile type xmp", padding, zip=True)
    icc = profile(LINEAR) + padding.encode() if chunk == "iCCP" else None
    content = saved(Image.new("L", (48, 32), 55), pnginfo=notes, icc_profile=icc)
    assert read_image_size(content, "a") == ((32, 48) if chunk == "iTXt" else (48, 32))
    assert levels(content)[0, 0, 0] == pytest.approx(128 if icc else 55, abs=1)
    assert PngImagePlugin.MAX_TEXT_CHUNK == 2**20


def test_a_png_with_boundless_metadata_is_refused_for_that(monkeypatch):
    monkeypatch.setattr("plotkit.formats.image.pixels._MOST_NOTES", 2**20)
    notes = PngImagePlugin.PngInfo()
    notes.add_text("history", " " * 3_000_000, zip=True)
    with pytest.raises(InputError, match="over 1 MB of metadata"):
        read_image_size(saved(Image.new("L", (4, 4)), pnginfo=notes), "a")
