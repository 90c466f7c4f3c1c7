"""Python's numbers and arrays, as LLVM instructions."""

import ast
from typing import Any, NamedTuple

from llvmlite import ir

from plotkit.geometry.jit.arguments import Array, Group, Layout, Number, slots_in

BOOL, INT, FLOAT = ir.IntType(1), ir.IntType(64), ir.DoubleType()
TYPES = {bool: BOOL, int: INT, float: FLOAT}
_STORED = {
    "bool": ir.IntType(8),
    "int32": ir.IntType(32),
    "int64": INT,
    "float32": ir.FloatType(),
    "float64": FLOAT,
}
_FOR_INTS = {ast.Add: "add", ast.Sub: "sub", ast.Mult: "mul", ast.BitAnd: "and_", ast.BitOr: "or_"}
_FOR_FLOATS = {ast.Add: "fadd", ast.Sub: "fsub", ast.Mult: "fmul", ast.Div: "fdiv"}
_SIGNS = {ast.Lt: "<", ast.LtE: "<=", ast.Gt: ">", ast.GtE: ">=", ast.Eq: "==", ast.NotEq: "!="}

#: An LLVM value of one of the `TYPES`, a `Held`, or a list of such values.
Value = Any


class Held(NamedTuple):
    """An array or a tuple, known by the address of its first slot."""

    layout: Array | Group
    slots: Any


def constant(number: bool | int | float) -> Value:
    return ir.Constant(TYPES[type(number)], number)


class Builder(ir.IRBuilder):  # type: ignore[misc]
    def widened(self, value: Value, to: Any) -> Value:
        if value.type == to:
            return value
        if to == BOOL or value.type == FLOAT:
            raise TypeError(f"a variable of type {to} cannot take a {value.type}")
        value = self.zext(value, INT) if value.type == BOOL else value
        return self.sitofp(value, FLOAT) if to == FLOAT else value

    def alike(self, a: Value, b: Value) -> tuple[Value, Value]:
        to = FLOAT if FLOAT in (a.type, b.type) else INT
        return self.widened(a, to), self.widened(b, to)

    def truth(self, value: Value) -> Value:
        return value if value.type == BOOL else self.compared(ast.NotEq(), value, constant(0))

    def compared(self, operator: ast.cmpop, a: Value, b: Value) -> Value:
        a, b = self.alike(a, b)
        if a.type == INT:
            return self.icmp_signed(_SIGNS[type(operator)], a, b)
        compare = self.fcmp_unordered if isinstance(operator, ast.NotEq) else self.fcmp_ordered
        return compare(_SIGNS[type(operator)], a, b)

    def combined(self, operator: ast.operator, a: Value, b: Value) -> Value:
        if isinstance(operator, ast.FloorDiv | ast.Mod):
            return self.divided(a, b)[isinstance(operator, ast.Mod)]
        if isinstance(operator, ast.Div):
            a = self.widened(a, FLOAT)
        if not (isinstance(operator, ast.BitAnd | ast.BitOr) and a.type == b.type):
            a, b = self.alike(a, b)
        return getattr(self, (_FOR_FLOATS if a.type == FLOAT else _FOR_INTS)[type(operator)])(a, b)

    def divided(self, a: Value, b: Value) -> list[Value]:
        """As `divmod` for a positive whole divisor. The machine's own rounds towards zero."""
        a, b = self.widened(a, INT), self.widened(b, INT)
        quotient, rest = self.sdiv(a, b), self.srem(a, b)
        short = self.widened(self.icmp_signed("<", rest, constant(0)), INT)
        return [self.sub(quotient, short), self.add(rest, self.mul(short, b))]

    def first_by(self, operator: ast.cmpop, *values: Value) -> Value:
        """As `min` or `max`."""
        best = values[0]
        for value in values[1:]:
            best, value = self.alike(best, value)
            best = self.select(self.compared(operator, value, best), value, best)
        return best

    def truncated(self, value: Value) -> Value:
        return self.fptosi(value, INT) if value.type == FLOAT else self.widened(value, INT)

    def floored(self, value: Value) -> Value:
        whole = self.truncated(value)
        return self.sub(whole, self.widened(self.compared(ast.Lt(), value, whole), INT))

    def root(self, value: Value) -> Value:
        square_root = self.module.declare_intrinsic("llvm.sqrt", [FLOAT])
        return self.call(square_root, [self.widened(value, FLOAT)])

    def part(self, group: Held, index: int) -> Value:
        assert isinstance(group.layout, Group)
        layout: Layout = group.layout.parts[index]
        offset = sum(map(slots_in, group.layout.parts[:index]))
        if not isinstance(layout, Number):
            return Held(layout, self.gep(group.slots, [constant(offset)], inbounds=True))
        bits = self._slot(group, offset)
        if layout.kind is float:
            return self.bitcast(bits, FLOAT)
        return self.truth(bits) if layout.kind is bool else bits

    def length(self, array: Held, axis: int = 0) -> Value:
        return self._slot(array, 1 + axis)

    def item(self, array: Held, index: list[Value]) -> Value:
        value = self.load(self._address(array, index))
        if value.type == _STORED["bool"]:
            return self.trunc(value, BOOL)
        return self.sext(value, INT) if _is_int(value.type) else self.fpext(value, FLOAT)

    def set_item(self, array: Held, index: list[Value], value: Value) -> None:
        assert isinstance(array.layout, Array)
        stored = _STORED[array.layout.dtype]
        narrow = self.trunc if _is_int(stored) else self.fptrunc
        value = self.widened(value, INT if _is_int(stored) else FLOAT)
        self.store(narrow(value, stored), self._address(array, index))

    def _address(self, array: Held, index: list[Value]) -> Value:
        if not isinstance(array.layout, Array) or len(index) != array.layout.axes:
            raise TypeError("an index needs one number for each axis of an array")
        flat = self.widened(index[0], INT)
        for axis, place in enumerate(index[1:], 1):
            flat = self.add(self.mul(flat, self.length(array, axis)), self.widened(place, INT))
        items = self.inttoptr(self._slot(array, 0), _STORED[array.layout.dtype].as_pointer())
        return self.gep(items, [flat], inbounds=True)

    def _slot(self, held: Held, offset: int) -> Value:
        value = self.load(self.gep(held.slots, [constant(offset)], inbounds=True))
        # Slots never change, so LLVM may read each once.
        value.set_metadata("invariant.load", self.module.add_metadata([]))
        return value


def _is_int(kind: Any) -> bool:
    return isinstance(kind, ir.IntType)
