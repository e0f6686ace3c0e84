"""A kernel, and all that it calls, translated from Python to LLVM's assembly language."""

import ast
import inspect
import textwrap
from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np

from . import language
from .assembly import FLOAT, INT, PREAMBLE, TRUTH, Assembly, Value, constant
from .language import Generated, dtype_of, outer_names, parameter_hints, size_of

_SIGNS: dict[type, str] = {
    ast.Add: "+", ast.Sub: "-", ast.Mult: "*", ast.Div: "/", ast.FloorDiv: "//", ast.Mod: "%", ast.BitAnd: "&",
    ast.BitOr: "|", ast.BitXor: "^", ast.LShift: "<<", ast.RShift: ">>", ast.Eq: "==", ast.NotEq: "!=", ast.Lt: "<",
    ast.LtE: "<=", ast.Gt: ">", ast.GtE: ">=",
}  # fmt: skip


def translated(function: Callable[..., Any], symbol: str) -> str:
    """`symbol` takes a block of words with the arguments, and a place for the result."""
    module, code = _Module(), Assembly()
    arguments, place = [], 0
    for type in _types(function):
        arguments.append(code.word(Value("ptr", "%block"), place, type))
        place += 1 if isinstance(type, str) else 2 * len(getattr(type, "_fields", [type]))
    code.give_back(code.call(module.function(function), arguments))
    return "\n".join([
        PREAMBLE,
        *module.definitions,
        f"define zeroext i1 @{symbol}(ptr %block, ptr %result) nounwind {{\n{code.body()}\n}}",
    ])  # fmt: skip


@cache
def _types(function: Callable[..., Any]) -> list[Any]:
    return list(map(_type, parameter_hints(function)))


def _type(hint: Any) -> Any:
    if hint in (int, bool, float):
        return FLOAT if hint is float else INT
    return hint if dtype_of(hint) is None else dtype_of(hint)


class _Module:
    def __init__(self) -> None:
        self.definitions: list[str] = []
        self._symbols: dict[int, str] = {}

    def function(self, function: Callable[..., Any], generated: Generated | None = None) -> str:
        if id(function) not in self._symbols:
            symbol = self._symbols[id(function)] = f"@{function.__name__}.{len(self._symbols)}"
            source = generated.source if generated else textwrap.dedent(inspect.getsource(function))
            attributes = "optnone noinline" if generated and generated.is_rare else ""
            self.definitions.append(_Function(self, function).definition(symbol, source, attributes))
        return self._symbols[id(function)]

    def array(self, table: object) -> Value:
        if not isinstance(table, bytes | memoryview):
            raise TypeError(f"a constant cannot be of the type {table.__class__.__name__}")
        items = np.asarray(memoryview(table))
        if id(table) not in self._symbols:
            symbol = self._symbols[id(table)] = f"@table.{len(self._symbols)}"
            content = "".join(f"\\{byte:02x}" for byte in items.tobytes())
            self.definitions += [
                f'{symbol}.items = private constant [{items.nbytes} x i8] c"{content}", align 8',
                f"{symbol} = private constant {{ptr, i64}} {{ptr {symbol}.items, i64 {len(items)}}}",
            ]
        return Value(items.dtype, self._symbols[id(table)], len(items))


class _Function:
    def __init__(self, module: _Module, function: Callable[..., Any]) -> None:
        self.module, self.function, self.code = module, function, Assembly()
        self.outer = outer_names(function)
        self.locals: dict[str, Value] = {}  # a variable for each number, and each array or tuple as it is
        self.loops: list[tuple[str, str]] = []  # where `continue` and `break` go

    def definition(self, symbol: str, source: str, attributes: str) -> str:
        tree = ast.parse(source).body[0]
        assert isinstance(tree, ast.FunctionDef)
        parameters = [Value(type, f"%p{place}") for place, type in enumerate(_types(self.function))]
        for parameter, value in zip(tree.args.args, parameters, strict=True):
            self._assign(ast.Name(parameter.arg), value)
        self._run(tree.body)
        listed = ", ".join([*map(str, parameters), "ptr noalias %result"])
        heading = f'define internal i1 {symbol}({listed}) nounwind "no-builtins"'
        return f"{heading} {attributes} {{\n{self.code.body()}\n}}"

    def _run(self, statements: list[ast.stmt]) -> None:
        for statement in statements:
            try:
                self._statement(statement)
            except (TypeError, KeyError) as error:
                line = ast.unparse(statement).partition("\n")[0]
                raise SyntaxError(f"{self.function.__name__}: a kernel cannot run “{line}”: {error}") from None

    def _statement(self, statement: ast.stmt) -> None:
        code = self.code
        match statement:
            case ast.Pass() | ast.Expr(ast.Constant()):
                pass
            case ast.Expr(call):
                self._value(call)
            case ast.Assign([ast.Tuple(targets)], ast.Tuple(sources)):
                for target, value in zip(targets, [self._value(source) for source in sources], strict=True):
                    self._assign(target, value)
            case ast.Assign(targets, source):
                value = self._value(source)
                for target in targets:
                    self._assign(target, value)
            case ast.AugAssign(target, op, source):
                self._assign(target, self._value(ast.BinOp(target, op, source)))
            case ast.If(test, then, otherwise):
                self._either(test, lambda: self._run(then), lambda: self._run(otherwise))
            case ast.While(test, body, []):
                self._loop(lambda: self._value(test), body)
            case ast.For(target, ast.Call(ast.Name("range"), [_] | [_, _] as bounds), body, []):
                self._count(target, *[constant(0), *map(self._value, bounds)][-2:], body=body)
            case ast.Continue() | ast.Break():
                code.jump(self.loops[-1][isinstance(statement, ast.Break)])
            case ast.Return(result):
                code.give_back(self._value(result) if result else constant(0))
            case _:
                raise TypeError(f"it has no {type(statement).__name__}")

    def _assign(self, target: ast.expr, value: Value) -> None:
        match target:
            case ast.Subscript(array, index):
                self.code.store(self._value(array), self._value(index), value)
            case ast.Name(name) if isinstance(value.type, str):
                if name not in self.locals:
                    self.locals[name] = self.code.variable(FLOAT if value.type is FLOAT else INT, is_zeroed=True)
                self.code.set(self.locals[name], value)
            case ast.Name(name) if name not in self.locals:
                self.locals[name] = value
            case _:
                raise TypeError("an array is named once")

    def _either(self, test: ast.expr, then: Callable[[], None], otherwise: Callable[[], None]) -> None:
        other, end = self.code.label(), self.code.label()
        self.code.unless(self._value(test), other)
        then()
        self.code.jump(end)
        self.code.start(other)
        otherwise()
        self.code.start(end)

    def _loop(
        self, goes_on: Callable[[], Value], body: list[ast.stmt], first: Callable[[], None] | None = None
    ) -> None:
        again, end = self.code.label(), self.code.label()
        self.code.start(again)
        self.code.unless(goes_on(), end)
        if first:
            first()
        self.loops.append((again, end))
        self._run(body)
        self.loops.pop()
        self.code.jump(again)
        self.code.start(end)

    def _count(self, target: ast.expr, start: Value, stop: Value, *, body: list[ast.stmt]) -> None:
        code, counter = self.code, self.code.variable(INT)

        def advance() -> None:
            self._assign(target, number := code.get(counter))
            code.set(counter, code.compute("+", number, constant(1)))

        code.set(counter, start)
        self._loop(lambda: code.compare("<", code.get(counter), stop), body, advance)

    def _value(self, node: ast.expr) -> Value:
        code = self.code
        match node:
            case ast.Constant(int() | float() as number):
                return constant(number)
            case ast.Name(name) if name in self.locals:
                local = self.locals[name]
                return code.get(local) if isinstance(local.type, str) else local
            case ast.Name(name):
                known = self.outer[name]
                return constant(known) if isinstance(known, int | float) else self.module.array(known)
            case ast.Attribute(owner, name):
                arrays = self._value(owner)
                hint = arrays.type.__annotations__[name]
                return code.word(arrays, 2 * arrays.type._fields.index(name), _type(hint))._replace(size=size_of(hint))
            case ast.Subscript(array, index):
                return code.load(self._value(array), self._value(index))
            case ast.BinOp(ast.Constant(int() as base), ast.Pow(), ast.Constant(int() as power)):
                return constant(base**power)
            case ast.BinOp(left, op, right):
                return code.compute(_SIGNS[op.__class__], self._value(left), self._value(right))
            case ast.UnaryOp(ast.Not(), operand):
                return code.compare("==", self._value(operand), constant(0))
            case ast.UnaryOp(ast.USub() | ast.Invert() as op, operand):
                return code.compute("-", constant(0 if isinstance(op, ast.USub) else -1), self._value(operand))
            case ast.Compare(left, [op], [right]):
                return code.compare(_SIGNS[op.__class__], self._value(left), self._value(right))
            case ast.Compare(left, [op, *ops], [middle, *others]):
                both: list[ast.expr] = [ast.Compare(left, [op], [middle]), ast.Compare(middle, ops, others)]
                return self._value(ast.BoolOp(ast.And(), both))
            case ast.BoolOp(op, [first, *others]):
                rest = ast.BoolOp(op, others) if others[1:] else others[0]
                then, otherwise = (rest, ast.Constant(0)) if isinstance(op, ast.And) else (ast.Constant(1), rest)
                return self._choice(first, then, otherwise, TRUTH)
            case ast.IfExp(test, then, otherwise):
                return self._choice(test, then, otherwise, INT)
            case ast.Call(ast.Name("ord"), [ast.Constant(str() as character)]):
                return constant(ord(character))
            case ast.Call(ast.Name(name), arguments, []):
                return self._call(self.outer.get(name, name), list(map(self._value, arguments)))
        raise TypeError(f"it has no {node.__class__.__name__}")

    def _choice(self, test: ast.expr, then: ast.expr, otherwise: ast.expr, type: str) -> Value:
        code, chosen = self.code, self.code.variable(type)
        self._either(
            test, lambda: code.set(chosen, self._value(then)), lambda: code.set(chosen, self._value(otherwise))
        )
        return code.get(chosen)

    def _call(self, callee: Any, arguments: list[Value]) -> Value:
        code = self.code
        match callee, arguments:
            case "len", [array]:
                return code.length(array)
            case "min" | "max", [left, right]:
                return code.choose(code.compare("<" if callee == "min" else ">", left, right), left, right)
            case "abs", [number]:
                return self._call("max", [number, code.compute("-", constant(0), number)])
            case "int", [number]:
                return code.let(INT, f"call i64 @llvm.fptosi.sat.i64.f64({code.cast(number, FLOAT)})")
            case str(), _:
                raise TypeError(f"it has no {callee}()")
        generated = callee if isinstance(callee, Generated) else None
        callee = generated.function if generated else callee
        arguments = [code.cast(value, type) for value, type in zip(arguments, _types(callee), strict=True)]
        match callee, arguments:
            case language.word_at, [data, at]:
                return code.let(INT, f"load i64, {code.address(data, at, constant(8))}, align 1, !tbaa !21")
            case language.set_word, [data, at, word]:
                code.do(f"store {word}, {code.address(data, at, constant(8))}, align 1, !tbaa !21")
                return constant(0)
            case language.lowest_bit, [word]:
                return code.let(INT, f"call i64 @llvm.cttz.i64({word}, i1 false)")
            case language.copy, [target, at, source, start, size]:
                code.copy(code.address(target, at, size), code.address(source, start, size), size)
                return constant(0)
        return code.call(self.module.function(callee, generated), arguments)
