"""Translating a kernel's expressions."""

import ast
import math
from collections.abc import Callable
from functools import partial
from typing import Any

from plotkit.geometry.jit.arguments import Group
from plotkit.geometry.jit.values import FLOAT, Builder, Held, Value, constant

CALLS: dict[object, Callable[..., Value]] = {
    bool: Builder.truth,
    divmod: Builder.divided,
    float: lambda code, value: code.widened(value, FLOAT),
    int: Builder.truncated,
    len: Builder.length,
    max: lambda code, *values: code.first_by(ast.Gt(), *values),
    min: lambda code, *values: code.first_by(ast.Lt(), *values),
    math.floor: Builder.floored,
    math.sqrt: Builder.root,
}
#: Gives the LLVM function for a Python one, with these arguments.
Callee = Callable[[Any, list[Value]], Any]


class Expressions:
    """Those of one function. `known` holds the names of its file."""

    def __init__(self, function: Any, known: dict[str, Any], callee: Callee) -> None:
        self._known, self._callee = known, callee
        self._declarations = Builder(function.append_basic_block())
        self._body = function.append_basic_block()
        self._declarations.position_before(self._declarations.branch(self._body))
        self.code = Builder(self._body)
        #: Each is an array or a tuple, or the address of a number.
        self._variables: dict[str, Value] = {}

    def assign(self, target: ast.expr, value: Value) -> None:
        match target:
            case ast.Tuple(targets):
                for inner, part in zip(targets, value, strict=True):
                    self.assign(inner, part)
            case ast.Subscript(array, index):
                self.code.set_item(self.value(array), self._index(index), value)
            case ast.Name(name) if isinstance(value, Held):
                self._variables[name] = value
            case ast.Name(name):
                if name not in self._variables:
                    self._variables[name] = self.variable(value.type)
                place = self._variables[name]
                self.code.store(self.code.widened(value, place.allocated_type), place)
            case _:
                raise unsupported(target)

    def variable(self, kind: Any) -> Value:
        return self._declarations.alloca(kind)

    def condition(self, node: ast.expr) -> Value:
        return self.code.truth(self.value(node))

    def value(self, node: ast.expr) -> Value:
        code = self.code
        match node:
            case ast.Constant(bool() | int() | float() as number):
                return constant(number)
            case ast.Name(name) if name in self._variables:
                found = self._variables[name]
                return found if isinstance(found, Held) else code.load(found)
            case ast.Attribute(ast.Name(name), field) if name in self._variables:
                group = self._variables[name]
                assert isinstance(group.layout, Group)
                return code.part(group, group.layout.names.index(field))
            case ast.Name() | ast.Attribute():
                return constant(self._outer(node))
            case ast.Subscript(ast.Attribute(array, "shape"), ast.Constant(int(axis))):
                return code.length(self.value(array), axis)
            case ast.Subscript(array, index):
                return code.item(self.value(array), self._index(index))
            case ast.Tuple(parts):
                return list(map(self.value, parts))
            case ast.UnaryOp(ast.Not(), operand):
                return code.not_(self.condition(operand))
            case ast.UnaryOp(ast.USub(), operand):
                return code.combined(ast.Mult(), constant(-1), self.value(operand))
            case ast.BinOp(left, operator, right):
                return code.combined(operator, self.value(left), self.value(right))
            case ast.BoolOp(operator, operands):
                return self._in_turn(operator, [partial(self.condition, x) for x in operands])
            case ast.Compare(left, operators, others):
                values = list(map(self.value, [left, *others]))
                steps = zip(operators, values, values[1:], strict=False)
                return self._in_turn(ast.And(), [partial(code.compared, *step) for step in steps])
            case ast.IfExp(test, yes, no):
                return self._either(
                    self.condition(test), *(partial(self.value, x) for x in (yes, no))
                )
            case ast.Call(function, arguments, []):
                return self._call(self._outer(function), list(map(self.value, arguments)))
        raise unsupported(node)

    def _index(self, node: ast.expr) -> list[Value]:
        return list(map(self.value, node.elts if isinstance(node, ast.Tuple) else [node]))

    def _outer(self, node: ast.expr) -> Any:
        if isinstance(node, ast.Attribute):
            return getattr(self._outer(node.value), node.attr)
        if isinstance(node, ast.Name):
            return self._known[node.id]
        raise unsupported(node)

    def _call(self, function: Any, arguments: list[Value]) -> Value:
        if function in CALLS:
            return CALLS[function](self.code, *arguments)
        passed = [x.slots if isinstance(x, Held) else x for x in arguments]
        return self.code.call(self._callee(function, arguments), passed)

    def _in_turn(self, operator: ast.boolop, tests: list[Callable[[], Value]]) -> Value:
        """`and` or `or`, which stop as soon as the answer is known."""
        first = tests[0]()
        if len(tests) == 1:
            return first
        rest = partial(self._in_turn, operator, tests[1:])
        if isinstance(operator, ast.And):
            return self._either(first, rest, lambda: first)
        return self._either(first, lambda: first, rest)

    def _either(self, test: Value, yes: Callable[[], Value], no: Callable[[], Value]) -> Value:
        code = self.code
        with code.if_else(test) as (then, otherwise):
            with then:
                value = yes()
                result = self.variable(value.type)
                code.store(value, result)
            with otherwise:
                code.store(code.widened(no(), value.type), result)
        return code.load(result)


def unsupported(node: ast.AST) -> TypeError:
    return TypeError(f"a kernel cannot use `{ast.unparse(node).splitlines()[0]}`")
