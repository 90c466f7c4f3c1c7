"""A batch's two reports: `manifest.json` for programs and `index.html` for choosing by eye."""

import json
from html import escape
from typing import Any
from urllib.parse import quote

from plotkit.errors import printable
from plotkit.plotters.stats import duration
from plotkit.version import __version__

_HEAD = """<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="generator" content="plotkit">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Contact sheet</title>
<style>
body { margin: 40px; font: 14px/1.5 system-ui, sans-serif; background: #e9e6e0; color: #24221f }
h1 { font-size: 18px; font-weight: 500; margin-bottom: 24px }
main { display: grid; gap: 32px; grid-template-columns: repeat(auto-fill, minmax(240px, 1fr)) }
figure { margin: 0; overflow-wrap: anywhere }
img { display: block; width: 100%; margin-bottom: 10px; box-shadow: 0 2px 10px #0003 }
p { margin: 0; color: #5c574f }
a { color: inherit }
.trouble { color: #a3261a }
</style>
"""


def manifest(entries: list[dict[str, Any]]) -> bytes:
    return (json.dumps({"plotkit": __version__, "sheets": entries}, indent=1) + "\n").encode()


def contact_sheet(entries: list[dict[str, Any]]) -> bytes:
    figures = "\n".join(map(_figure, entries))
    return f"{_HEAD}<h1>Contact sheet</h1>\n<main>\n{figures}\n</main>\n".encode()


def _text(value: object) -> str:
    if isinstance(value, list):
        return ", ".join(map(_text, value))
    return escape(printable(f"{value:g}" if isinstance(value, float) else str(value)))


def _figure(entry: dict[str, Any]) -> str:
    picture = ""
    lines = [f"<p>{_text(key)}: {_text(value)}</p>" for key, value in entry["values"].items()]
    if "error" not in entry:
        stats, name = entry["stats"], _text(entry["name"])
        image = f'<img src="{quote(entry["thumbnail"])}" alt="{name}" loading="lazy">'
        picture = f'<a href="{quote(entry["files"][0])}">{image}</a>'
        cost = f"{stats['pen_lifts']:,} lifts · {stats['pen_down_mm'] / 1000:.1f} m of ink"
        links = (
            f'<a href="{quote(file)}">{_text(file.removeprefix(entry["name"])[1:])}</a>'
            for file in entry["files"]
        )
        lines += [f"<p>{duration(stats['seconds'])} · {cost}</p>", f"<p>{' '.join(links)}</p>"]
        for match in entry.get("matches", ()):
            known = (
                f"{key} {match[key]:.0%}" for key in ("tone", "detail") if match[key] is not None
            )
            lines.append(f"<p>{' · '.join(known)}</p>")
    troubles = [f"Failed: {entry['error']}"] if "error" in entry else entry["warnings"]
    lines += [f'<p class="trouble">{_text(trouble)}</p>' for trouble in troubles]
    caption = f"<figcaption><b>{_text(entry['name'])}</b>{''.join(lines)}</figcaption>"
    return f"<figure>{picture}{caption}</figure>"
