"""The schema as plain data, from which the preview's controls and the reference page are made."""

from typing import Any

from plotkit.recipe.schema.captions import caption_for, name_choice
from plotkit.recipe.schema.section import Section, parameters


def describe(section: type[Section]) -> dict[str, dict[str, Any]]:
    described = {}
    for name, parameter in parameters(section).items():
        entry: dict[str, Any] = {"about": parameter.description, "required": parameter.required}
        label = caption_for(parameter)
        entry |= {"label": label.text, "unit": label.unit, "unset": label.unset}
        if value := parameter.value:
            entry |= {
                "kind": value.kind,
                "default": parameter.default,
                "choices": value.choices,
                "names": [name_choice(name, choice) for choice in value.choices],
                "auto": value.takes_auto,
                "limits": value.span,
                "slider": value.usual
                or ((value.low, value.high) if (value.high or 9) <= 1 else None),
                "list": bool(value.most),
            }
        elif parameter.section:
            entry |= {
                "keys": describe(parameter.section),
                "shorthand": parameter.section.shorthand,
                "optional": section.model_fields[name].default is None,
                "list": bool(parameter.container),
            }
        described[name] = entry
    return described
