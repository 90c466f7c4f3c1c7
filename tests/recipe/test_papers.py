"""Paper by its name, and what is suggested for a name or a size that cannot be meant."""

import pytest

import plotkit


def sides(name):
    page = {"size": name, "margin": 0}
    return plotkit.Recipe(page=page, layers=[{"curve": 1}]).page.dimensions


@pytest.mark.parametrize(
    ("series", "numbers", "largest"),
    [("a", range(11), (841, 1189)), ("b", range(8), (1000, 1414)), ("c", range(4, 8), (229, 324))],
)
def test_each_iso_size_is_half_of_the_last_rounded_down(series, numbers, largest):
    short, long = largest
    for number in numbers:
        assert sides(f"{series}{number}") == (short, long)
        short, long = long // 2, short


def test_a_tiny_size_is_still_in_mm_where_it_fits():
    assert sides("4x6") == (4, 6)


@pytest.mark.parametrize(
    ("flag", "typed", "words"),
    [
        ("--page", "4x6", ["4x6in"]),
        ("--page", "8.5 x 11", ["8.5x11in"]),
        ("--page", "30x40", ["30x40cm", "margin under 15 mm"]),
        ("--page", "20x30mm", ["margins of 15 mm"]),
        ("--tile", "4x6", ["--tile:", "4x6in"]),
        ("--gang", "8.5x11", ["--gang:", "8.5x11in"]),
        ("--page", "postcard", ["a6 or 4x6in"]),
        ("--page", "Business cards", ["85x55mm"]),
        ("--page", "half-letter", ["5.5x8.5in"]),
        ("--page", "DIN A4 landscape", ["'a4'", "`landscape`"]),
        ("--page", "10 by 15 cm", ["10x15cm"]),
    ],
)
def test_suggestions(run, flag, typed, words):
    run("curve", flag, typed).refused(*words)
