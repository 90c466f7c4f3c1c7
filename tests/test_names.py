import re
from collections import Counter

from helpers import ROOT

import plotkit
from plotkit.recipe.schema.description import CAPTIONS
from plotkit.recipe.schema.section import Section


def test_no_two_classes_share_a_name():
    sources = (path.read_text(encoding="utf-8") for path in (ROOT / "src").rglob("*.py"))
    names = Counter(name for text in sources for name in re.findall(r"(?m)^class ([A-Z]\w*)", text))
    assert [name for name, count in names.items() if count > 1] == []


def test_the_json_schema_keeps_the_names_of_its_definitions():
    assert {"Layer", "Pen", "Curve"} <= plotkit.Recipe.model_json_schema()["$defs"].keys()


def test_every_caption_belongs_to_a_key():
    def sections(section):
        return [section, *(x for inner in section.__subclasses__() for x in sections(inner))]

    known = {(x.__name__, key) for x in sections(Section) for key in x.model_fields}
    assert {(name, key) for name, keys in CAPTIONS.items() for key in keys} - known == set()
