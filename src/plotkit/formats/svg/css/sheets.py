"""The declarations that a file's style sheets make for each element."""

import re
from collections.abc import Iterator
from typing import Any
from xml.etree.ElementTree import Element

import cssselect2
import tinycss2

from plotkit.formats.svg.css.lengths import NUMBER
from plotkit.formats.svg.css.properties import Declaration, declarations
from plotkit.formats.svg.document import Document, tag_of
from plotkit.formats.svg.notes import Notes

_HARMLESS_RULES = {"charset", "namespace", "font-face", "font-feature-values", "page"}
_HARMLESS_RULES |= {"color-profile", "counter-style", "font-palette-values"}
# The file is read as a screen in light mode shows it.
_MEDIA = {"": True, "all": True, "screen": True, "print": False, "speech": False}
_MEDIA |= {"(prefers-color-scheme:light)": True, "(prefers-color-scheme:dark)": False}


class Sheets:
    def __init__(self, document: Document, notes: Notes) -> None:
        self._root = document.root
        self._matcher = cssselect2.Matcher()
        self.has_rules = False
        self._matched: dict[Element | None, dict[Element, tuple[Declaration, ...]]] = {}
        for element in self._root.iter():
            is_css = tag_of(element) == "style" and element.get("type", "") in ("", "text/css")
            if is_css and _media_apply(element.get("media", ""), element, notes):
                self._add(element, notes)

    def declarations(self, element: Element, copied: Element | None) -> tuple[Declaration, ...]:
        """The weakest first. In a <use>'s copy, selectors see nothing outside what is `copied`."""
        if not self.has_rules:
            return ()
        if copied not in self._matched:
            self._matched[copied] = self._match(self._root if copied is None else _alone(copied))
        return self._matched[copied][element]

    def _add(self, sheet: Element, notes: Notes) -> None:
        for rule in _rules("".join(sheet.itertext()), sheet, notes):
            declared = declarations(rule.content)
            if unitless := [item for item in declared if _lacks_unit(item)]:
                notes.at(sheet, "invalid", f"{unitless[0].name} with no unit in the <style>")
            if kept := [item for item in declared if item not in unitless]:
                for selector in _selectors(rule, sheet, notes):
                    self._matcher.add_selector(selector, kept)
                    self.has_rules = True

    def _match(self, root: Element) -> dict[Element, tuple[Declaration, ...]]:
        return {
            wrapper.etree_element: tuple(
                item for *_, declared in self._matcher.match(wrapper) for item in declared
            )
            for wrapper in cssselect2.ElementWrapper.from_xml_root(root).iter_subtree()
        }


def _alone(element: Element) -> Element:
    """Under a root of its own, so that `:root` does not select it."""
    root = Element("copy")
    root.append(element)
    return root


def _lacks_unit(declaration: Declaration) -> bool:
    """In a style sheet, only these two of SVG's lengths need one."""
    name, value, _ = declaration
    return name in ("width", "height") and bool(NUMBER.fullmatch(value)) and float(value) != 0


def _rules(css: object, sheet: Element, notes: Notes) -> Iterator[Any]:
    for rule in tinycss2.parse_stylesheet(css, skip_comments=True, skip_whitespace=True):
        if rule.type == "qualified-rule":
            inside = tinycss2.parse_blocks_contents(rule.content)
            if any(item.type in ("qualified-rule", "at-rule") for item in inside):
                notes.at(sheet, "unsupported", "a nested rule in the <style>")
            yield rule
        elif rule.type != "at-rule" or rule.lower_at_keyword in _HARMLESS_RULES:
            continue
        elif rule.lower_at_keyword == "media":
            if _media_apply(tinycss2.serialize(rule.prelude), sheet, notes):
                yield from _rules(rule.content or [], sheet, notes)
        elif rule.lower_at_keyword == "import":
            notes.count("external style")
        elif rule.lower_at_keyword.endswith("keyframes"):
            notes.count("animation")
        else:
            notes.at(sheet, "unsupported", f"@{rule.lower_at_keyword} in the <style>")


def _selectors(rule: Any, sheet: Element, notes: Notes) -> list[Any]:
    try:
        selectors = cssselect2.compile_selector_list(rule.prelude)
    except cssselect2.SelectorError:
        text = " ".join(tinycss2.serialize(rule.prelude).split())
        notes.at(sheet, "unsupported", f"the selector {text[:40]!r} in the <style>")
        return []
    return [selector for selector in selectors if selector.pseudo_element is None]


def _media_apply(queries: str, sheet: Element, notes: Notes) -> bool:
    answers = [_holds(query) for query in queries.lower().split(",")]
    if None in answers and not any(answers):
        notes.at(sheet, "unsupported", "a @media query in the <style>")
    return any(answers)


def _holds(query: str) -> bool | None:
    """None where it depends on the screen."""
    query = query.strip().removeprefix("only ")
    if query.startswith("not "):
        opposite = _holds(query.removeprefix("not "))
        return None if opposite is None else not opposite
    terms = [_MEDIA.get("".join(term.split())) for term in re.split(r"\band\b", query)]
    if False in terms:
        return False
    return None if None in terms else True
