"""The docstrings under a class's fields. They are read only when asked for, since that is slow."""

import ast
import inspect
import sys
from functools import cache
from itertools import pairwise


def field_docstring(owner: type, name: str) -> str:
    """On one line. A field may come from a base class."""
    for base in owner.__mro__:
        if name in inspect.get_annotations(base):
            return _in_module(base.__module__).get((base.__name__, name), "")
    return ""


@cache
def _in_module(module: str) -> dict[tuple[str, str], str]:
    found = {}
    for node in ast.parse(inspect.getsource(sys.modules[module])).body:
        for pair in pairwise(node.body) if isinstance(node, ast.ClassDef) else ():
            match node, *pair:
                case ast.ClassDef(owner), ast.AnnAssign(ast.Name(name)), ast.Expr(
                    ast.Constant(str(text))
                ):
                    found[owner, name] = " ".join(text.split())
    return found
