"""Translating a kernel, and the functions that it calls, to LLVM's language."""

import ast
import builtins
import inspect
import re
from collections.abc import Callable
from typing import Any

from llvmlite import ir

from plotkit.geometry.jit.arguments import Group
from plotkit.geometry.jit.expressions import Callee, Expressions, unsupported
from plotkit.geometry.jit.values import INT, TYPES, Builder, Held, Value, constant

_SLOTS = INT.as_pointer()


def translate(kernel: Any, layout: Group, entry_name: str) -> str:
    """With one function that others can call, which takes the address of the slots."""
    module = ir.Module()
    source = ast.parse(inspect.getsource(inspect.getmodule(kernel) or kernel))
    definitions = {node.name: node for node in source.body if isinstance(node, ast.FunctionDef)}
    known = vars(builtins) | kernel.__globals__
    made: dict[object, Any] = {}

    def callee(function: Any, arguments: list[Value]) -> Any:
        key = function, *(x.layout if isinstance(x, Held) else x.type for x in arguments)
        if key not in made:
            returns = TYPES.get(function.__annotations__["return"], INT)
            takes = [_SLOTS if isinstance(x, Held) else x.type for x in arguments]
            made[key] = ir.Function(module, ir.FunctionType(returns, takes), f"f{len(made)}")
            made[key].linkage = "internal"
            _Function(made[key], known, callee).write(definitions[function.__name__], arguments)
        return made[key]

    entry = ir.Function(module, ir.FunctionType(INT, [_SLOTS]), entry_name)
    code = Builder(entry.append_basic_block())
    arguments = [code.part(Held(layout, entry.args[0]), k) for k in range(len(layout.parts))]
    passed = [x.slots if isinstance(x, Held) else x for x in arguments]
    code.ret(code.call(callee(kernel, arguments), passed))
    # Or a loop might become a call to `memset`, which not every system would find.
    return re.sub(r"(?m)^(define .*)$", r'\1 "no-builtins"', str(module))


class _Function(Expressions):
    def __init__(self, function: Any, known: dict[str, Any], callee: Callee) -> None:
        super().__init__(function, known, callee)
        self._function, self._returns = function, function.function_type.return_type
        #: For each loop that it is inside: where `continue` and `break` go.
        self._loops: list[tuple[Any, Any]] = []

    def write(self, definition: ast.FunctionDef, given: list[Value]) -> None:
        for name, like, value in zip(definition.args.args, given, self._function.args, strict=True):
            self.assign(
                ast.Name(name.arg), Held(like.layout, value) if isinstance(like, Held) else value
            )
        self._block(definition.body)
        if not self.code.block.is_terminated:
            self.code.ret(ir.Constant(self._returns, None))

    def _block(self, statements: list[ast.stmt]) -> None:
        for statement in statements:
            self._statement(statement)

    def _statement(self, node: ast.stmt) -> None:
        code = self.code
        match node:
            case ast.Expr(ast.Constant(str())):
                pass
            case ast.Expr(call):
                self.value(call)
            case ast.Assign(targets, expression):
                value = self.value(expression)
                for target in targets:
                    self.assign(target, value)
            case ast.AugAssign(target, operator, operand):
                self.assign(target, self.value(ast.BinOp(target, operator, operand)))
            case ast.Return(ast.expr() as result):
                code.ret(code.widened(self.value(result), self._returns))
            case ast.If(test, yes, no):
                with code.if_else(self.condition(test)) as (then, otherwise):
                    with then:
                        self._block(yes)
                    with otherwise:
                        self._block(no)
            case ast.While(test, body, []):
                self._loop(lambda: self.condition(test), lambda: self._block(body))
            case ast.For(target, ast.Call(ast.Name("range"), limits), body, []):
                self._count(target, limits, body, lambda index: index)
            case ast.For(target, array, body, []):
                length = ast.Call(ast.Name("len"), [array], [])
                self._count(target, [length], body, lambda k: code.item(self.value(array), [k]))
            case ast.Continue() | ast.Break():
                code.branch(self._loops[-1][isinstance(node, ast.Break)])
            case _:
                raise unsupported(node)

    def _count(
        self,
        target: ast.expr,
        limits: list[ast.expr],
        body: list[ast.stmt],
        item: Callable[[Value], Value],
    ) -> None:
        """Over a range, whose step must be a plain number."""
        code = self.code
        step = ast.literal_eval(limits[2]) if len(limits) > 2 else 1
        start, stop = (self.value(x) for x in ([ast.Constant(0), *limits[:2]])[-2:])
        counter = self.variable(INT)
        code.store(start, counter)

        def turn() -> None:
            index = code.load(counter)
            code.store(code.add(index, constant(step), flags=["nsw"]), counter)
            self.assign(target, item(index))
            self._block(body)

        before = ast.Lt() if step > 0 else ast.Gt()
        self._loop(lambda: code.compared(before, code.load(counter), stop), turn)

    def _loop(self, goes_on: Callable[[], Value], turn: Callable[[], None]) -> None:
        code = self.code
        test, body, after = (code.append_basic_block() for _ in range(3))
        code.branch(test)
        code.position_at_end(test)
        code.cbranch(goes_on(), body, after)
        code.position_at_end(body)
        self._loops.append((test, after))
        turn()
        self._loops.pop()
        if not code.block.is_terminated:
            code.branch(test)
        code.position_at_end(after)
