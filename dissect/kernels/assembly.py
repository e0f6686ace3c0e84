"""The text of one LLVM function as it is written: registers, blocks, arithmetic and checked access to arrays."""

from itertools import count
from typing import Any, NamedTuple

import numpy as np

INT, FLOAT, TRUTH = "i64", "double", "i1"
_WIDTHS = (1, 4, 8)
PREAMBLE = "\n".join([
    "declare i64 @llvm.cttz.i64(i64, i1)",
    "declare i64 @llvm.fptosi.sat.i64.f64(double)",
    "declare void @llvm.memmove.p0.p0.i64(ptr, ptr, i64, i1)",
    '!0 = !{}\n!2 = !{!"branch_weights", i32 100000, i32 1}\n!3 = !{!"arrays"}',
    # Arrays of different item types never overlap, so a store to one leaves what was read from another standing.
    *(f'!1{width} = !{{!"{width}", !3}}\n!2{width} = !{{!1{width}, !1{width}, i64 0}}' for width in _WIDTHS),
])  # fmt: skip
_ON_INTEGERS = {"+": "add", "-": "sub", "*": "mul", "&": "and", "|": "or", "^": "xor", "<<": "shl", ">>": "ashr"}
_ON_FLOATS = {"+": "fadd", "-": "fsub", "*": "fmul", "/": "fdiv"}
_ORDERS = {
    "==": ("eq", "oeq"), "!=": ("ne", "une"), "<": ("slt", "olt"), "<=": ("sle", "ole"), ">": ("sgt", "ogt"),
    ">=": ("sge", "oge"),
}  # fmt: skip


class Value(NamedTuple):
    """`type` is INT, FLOAT or TRUTH; or a dtype or a NamedTuple, with `text` pointing at addresses and lengths."""

    type: Any
    text: str
    size: int | None = None  # of an array, if it is always the same

    def __str__(self) -> str:
        return f"{self.type if isinstance(self.type, str) else 'ptr'} {self.text}"


def constant(number: int | float) -> Value:
    if isinstance(number, float):
        return Value(FLOAT, f"0x{int(np.float64(number).view(np.uint64)):016X}")
    return Value(INT, str(int(number)))


class Assembly:
    """A function puts its value at `%result`, and returns whether all its checks held."""

    def __init__(self) -> None:
        self._variables: list[str] = []
        self._lines: list[str] = []
        self._numbers = count()

    def body(self) -> str:
        ending = ["store i64 0, ptr %result", "ret i1 true", "failed:", "ret i1 false"]
        return "\n".join([*self._variables, *self._lines, *ending])

    def do(self, instruction: str) -> None:
        self._lines.append(instruction)

    def let(self, type: Any, instruction: str) -> Value:
        register = f"%r{next(self._numbers)}"
        self.do(f"{register} = {instruction}")
        return Value(type, register)

    def variable(self, type: str, is_zeroed: bool = False) -> Value:
        register = f"%v{next(self._numbers)}"
        self._variables.append(f"{register} = alloca {type}")
        if is_zeroed:
            self._variables.append(f"store {type} zeroinitializer, ptr {register}")
        return Value(type, register)

    def get(self, variable: Value) -> Value:
        return self.let(variable.type, f"load {variable.type}, ptr {variable.text}")

    def set(self, variable: Value, value: Value) -> None:
        self.do(f"store {self.cast(value, variable.type)}, ptr {variable.text}")

    def label(self) -> str:
        return f"b{next(self._numbers)}"

    def start(self, label: str) -> None:
        """A new block, into which the one before falls."""
        self.do(f"br label %{label}\n{label}:")

    def leave(self, instruction: str) -> None:
        """End the block. What follows is reached only through a label of its own."""
        self.do(f"{instruction}\n{self.label()}:")

    def jump(self, label: str) -> None:
        self.leave(f"br label %{label}")

    def unless(self, condition: Value, label: str, weights: str = "") -> None:
        onward = self.label()
        self.do(f"br {self.cast(condition, TRUTH)}, label %{onward}, label %{label}{weights}\n{onward}:")

    def require(self, condition: Value) -> None:
        self.unless(condition, "failed", ", !prof !2")

    def cast(self, value: Value, type: Any) -> Value:
        if value.type is type:
            return value
        if isinstance(value.type, str):
            if type is TRUTH:
                return self.compare("!=", value, constant(0))
            if type is FLOAT:
                return self.let(FLOAT, f"sitofp {self.cast(value, INT)} to double")
            if type is INT and value.type is TRUTH:
                return self.let(INT, f"zext {value} to i64")
        raise TypeError(f"expected {type}, not {value.type}")

    def alike(self, left: Value, right: Value) -> tuple[Value, Value]:
        type = FLOAT if FLOAT in (left.type, right.type) else INT
        return self.cast(left, type), self.cast(right, type)

    def compare(self, sign: str, left: Value, right: Value) -> Value:
        left, right = self.alike(left, right)
        order = f"icmp {_ORDERS[sign][0]}" if left.type is INT else f"fcmp {_ORDERS[sign][1]}"
        return self.let(TRUTH, f"{order} {left}, {right.text}")

    def choose(self, condition: Value, then: Value, otherwise: Value) -> Value:
        then, otherwise = self.alike(then, otherwise)
        return self.let(then.type, f"select {condition}, {then}, {otherwise}")

    def compute(self, sign: str, left: Value, right: Value) -> Value:
        left, right = self.alike(self.cast(left, FLOAT) if sign == "/" else left, right)
        if left.type is FLOAT:
            return self.let(FLOAT, f"{_ON_FLOATS[sign]} {left}, {right.text}")
        if sign in ("//", "%"):
            return self._divide(sign, left, right)
        if sign in ("<<", ">>"):
            self.require(self.let(TRUTH, f"icmp ult {right}, 64"))
        return self.let(INT, f"{_ON_INTEGERS[sign]} {left}, {right.text}")

    def _divide(self, sign: str, left: Value, right: Value) -> Value:
        """Towards minus infinity, as Python does: -7 // 2 is ~(~-7 // 2)."""
        self.require(self.compare(">", right, constant(0)))
        signs = self.let(INT, f"ashr {left}, 63")
        quotient = self.compute("^", self.let(INT, f"udiv {self.compute('^', left, signs)}, {right.text}"), signs)
        return quotient if sign == "//" else self.compute("-", left, self.compute("*", quotient, right))

    def word(self, block: Value, place: int, type: Any) -> Value:
        """What lies so many words into a block of arguments."""
        address = self.let(type, f"getelementptr i64, ptr {block.text}, i64 {place}")
        return (
            self.let(type, f"load {type}, ptr {address.text}, !invariant.load !0") if type in (INT, FLOAT) else address
        )

    def length(self, array: Value) -> Value:
        return self.word(array, 1, INT) if array.size is None else constant(array.size)

    def address(self, array: Value, index: Value, size: Value | None = None) -> str:
        """Of one item, or of a run of them, once it is seen to lie inside the array."""
        index, length = self.cast(index, INT), self.length(array)
        if size is None and not (index.text.isdigit() and int(index.text) < (array.size or 0)):
            self.require(self.let(TRUTH, f"icmp ult {index}, {length.text}"))
        elif size:
            self.require(self.let(TRUTH, f"icmp ule {size}, {length.text}"))
            self.require(self.let(TRUTH, f"icmp ule {index}, {self.compute('-', length, size).text}"))
        first = self.let("ptr", f"load ptr, ptr {array.text}, !invariant.load !0")
        return str(self.let("ptr", f"getelementptr i{8 * array.type.itemsize}, {first}, {index}"))

    def load(self, array: Value, index: Value) -> Value:
        width = array.type.itemsize
        item = self.let(INT, f"load i{8 * width}, {self.address(array, index)}, !tbaa !2{width}")
        return item if width == 8 else self.let(INT, f"zext i{8 * width} {item.text} to i64")

    def store(self, array: Value, index: Value, value: Value) -> None:
        width, value = array.type.itemsize, self.cast(value, INT)
        item = value if width == 8 else self.let(f"i{8 * width}", f"trunc {value} to i{8 * width}")
        self.do(f"store {item}, {self.address(array, index)}, !tbaa !2{width}")

    def copy(self, target: str, source: str, size: Value) -> None:
        if size.text.isdigit():  # LLVM would merge it with a copy of any size, and call the C library for both
            items = self.let(f"<{size.text} x i8>", f"load <{size.text} x i8>, {source}, align 1, !tbaa !21")
            self.do(f"store {items}, {target}, align 1, !tbaa !21")
        else:
            self.do(f"call void @llvm.memmove.p0.p0.i64({target}, {source}, {size}, i1 false), !tbaa !21")

    def call(self, symbol: str, arguments: list[Value]) -> Value:
        result = self.variable(INT)
        self.require(self.let(TRUTH, f"call i1 {symbol}({', '.join([*map(str, arguments), f'ptr {result.text}'])})"))
        return self.get(result)

    def give_back(self, value: Value) -> None:
        self.set(Value(INT, "%result"), value)
        self.leave("ret i1 true")
