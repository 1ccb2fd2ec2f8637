"""A thin layer over llvmlite's IR builder, so that kernels read like the arithmetic they perform.

Python runs once, to emit the code: `a + b` on Values emits an addition, and `with code.loop(n) as i` emits a loop.
Reading a variable or an array element takes a snapshot, as it would in Python.
"""

import ctypes
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from llvmlite import ir

from solvers.compiler.machine_code import discard_instructions

LANES = 4
REAL, WHOLE, TRUTH, POINTER = ir.DoubleType(), ir.IntType(64), ir.IntType(1), ir.PointerType()
PACK = ir.VectorType(REAL, LANES)
SINGLE, HALF_WHOLE = ir.FloatType(), ir.IntType(32)  # twice as many fit a vector


def _like(kind: Any, element: Any) -> Any:
    return ir.VectorType(element, kind.count) if isinstance(kind, ir.VectorType) else element


def _constant(kind: Any, value: float) -> Any:
    if isinstance(kind, ir.VectorType):
        return kind([_constant(kind.element, value)] * kind.count)
    return kind(int(value) if isinstance(kind, ir.IntType) else float(value))


class RealPointer(ctypes.c_void_p):
    """In a record, the address of an array of doubles."""


class WholePointer(ctypes.c_void_p):
    """In a record, the address of an array of 64-bit integers."""


class Value:
    """A double, an integer, a truth value, or a pack of doubles. Scalars spread to meet a pack."""

    def __init__(self, code: "Code", raw: Any) -> None:
        self.code, self.raw = code, raw

    def _with(self, other: "Operand") -> tuple[Any, Any]:
        kind = (
            other.raw.type if isinstance(other, Value) and isinstance(other.raw.type, ir.VectorType) else self.raw.type
        )
        return self.code.cast(self, kind), self.code.cast(other, kind)

    def _arithmetic(self, op: str, other: "Operand", swap: bool = False) -> "Value":
        operands = self._with(other)[:: -1 if swap else 1]
        if self.raw.type == WHOLE:
            return Value(self.code, getattr(self.code.builder, op)(*operands))
        return Value(self.code, getattr(self.code.builder, "f" + op)(*operands, flags=self.code.flags))

    def _compare(self, op: str, other: "Operand") -> "Value":
        builder = self.code.builder
        compare = builder.icmp_signed if self.raw.type == WHOLE else builder.fcmp_ordered
        return Value(self.code, compare(op, *self._with(other)))

    def __add__(self, other: "Operand") -> "Value":
        return self._arithmetic("add", other)

    def __sub__(self, other: "Operand") -> "Value":
        return self._arithmetic("sub", other)

    def __mul__(self, other: "Operand") -> "Value":
        return self._arithmetic("mul", other)

    def __rmul__(self, other: float) -> "Value":
        return self._arithmetic("mul", other)

    def __truediv__(self, other: "Operand") -> "Value":
        return self._arithmetic("div", other)

    def __rsub__(self, other: float) -> "Value":
        return self._arithmetic("sub", other, swap=True)

    def __rtruediv__(self, other: float) -> "Value":
        return self._arithmetic("div", other, swap=True)

    def __neg__(self) -> "Value":
        return self * -1

    def __abs__(self) -> "Value":
        return self.code.intrinsic("fabs", self)

    def __lt__(self, other: "Operand") -> "Value":
        return self._compare("<", other)

    def __le__(self, other: "Operand") -> "Value":
        return self._compare("<=", other)

    def __gt__(self, other: "Operand") -> "Value":
        return self._compare(">", other)

    def __ge__(self, other: "Operand") -> "Value":
        return self._compare(">=", other)

    def equals(self, other: "Operand") -> "Value":
        return self._compare("==", other)

    def __and__(self, other: "Value") -> "Value":
        return Value(self.code, self.code.builder.and_(self.raw, other.raw))

    def __or__(self, other: "Value") -> "Value":
        return Value(self.code, self.code.builder.or_(self.raw, other.raw))

    def __invert__(self) -> "Value":
        return Value(self.code, self.code.builder.not_(self.raw))

    def __bool__(self) -> bool:
        raise TypeError("An emitted value is not known until the code runs: use Code.when.")

    def choose(self, yes: "Operand", no: "Operand") -> "Value":
        kinds = [value.raw.type for value in (yes, no) if isinstance(value, Value)]
        kind = _like(self.raw.type, REAL) if isinstance(self.raw.type, ir.VectorType) else (*kinds, REAL)[0]
        return Value(self.code, self.code.builder.select(self.raw, self.code.cast(yes, kind), self.code.cast(no, kind)))

    def at_least(self, other: "Operand") -> "Value":
        """The larger of the two; a NaN in `self` stays."""
        return (self < other).choose(other, self)

    def at_most(self, other: "Operand") -> "Value":
        return (self > other).choose(other, self)

    def as_whole(self) -> "Value":
        return Value(self.code, self.code.builder.fptosi(self.raw, WHOLE))

    def sqrt(self) -> "Value":
        return self.code.intrinsic("sqrt", self)

    def spread(self, like: "Value") -> "Value":
        return Value(self.code, self.code.cast(self, like.raw.type))

    def converted(self, op: str, element: Any) -> "Value":
        """A conversion of llvmlite's, by name, of each lane to that type."""
        return Value(self.code, getattr(self.code.builder, op)(self.raw, _like(self.raw.type, element)))

    def bits(self) -> "Value":
        return self.converted("bitcast", WHOLE)

    def as_real(self) -> "Value":
        return self.converted("bitcast", REAL)

    def bitwise(self, op: str, other: "Value | int") -> "Value":
        """An integer operation of llvmlite's, by name, on an integer or on a pack of them."""
        raw = other.raw if isinstance(other, Value) else _constant(self.raw.type, other)
        return Value(self.code, getattr(self.code.builder, op)(self.raw, raw))

    def in_all_lanes(self) -> "Value":
        mask = ir.IntType(self.raw.type.count)
        return Value(
            self.code, self.code.builder.icmp_unsigned("==", self.code.builder.bitcast(self.raw, mask), mask(-1))
        )

    def sum_of_lanes(self) -> "Value":
        lanes = [Value(self.code, self.code.builder.extract_element(self.raw, WHOLE(i))) for i in range(LANES)]
        return (lanes[0] + lanes[1]) + (lanes[2] + lanes[3])


Operand = Value | float


class Array:
    """Memory seen as elements of one type. An array of packs is still indexed in doubles."""

    def __init__(self, code: "Code", raw: Any, element: Any = REAL) -> None:
        self.code, self.raw, self.element = code, raw, element

    def __add__(self, offset: Operand) -> "Array":
        moved = self.code.builder.gep(self.raw, [self.code.cast(offset, WHOLE)], inbounds=True, source_etype=REAL)
        return Array(self.code, moved, self.element)

    def __getitem__(self, index: Operand) -> Value:
        return Value(self.code, self.code.builder.load((self + index).raw, typ=self.element, align=8))

    def __setitem__(self, index: Operand, value: Operand) -> None:
        self.code.builder.store(self.code.cast(value, self.element), (self + index).raw, align=8)

    @property
    def packs(self) -> "Array":
        return Array(self.code, self.raw, PACK)

    def of(self, element: Any) -> "Array":
        return Array(self.code, self.raw, element)

    def present(self) -> Value:
        return Value(self.code, self.code.builder.ptrtoint(self.raw, WHOLE)) > 0


class Variable:
    def __init__(self, code: "Code", kind: Any, start: Operand) -> None:
        self.code, self.kind = code, kind
        with code.builder.goto_block(code.entry):
            self.address = code.builder.alloca(kind)
        self.set(start)

    def get(self) -> Value:
        return Value(self.code, self.code.builder.load(self.address, typ=self.kind))

    def set(self, value: Operand) -> None:
        self.code.builder.store(self.code.cast(value, self.kind), self.address)

    def add(self, value: Operand) -> None:
        self.set(self.get() + value)


class Record:
    """The fields of a ctypes Structure (all eight bytes wide), read and written by name from emitted code."""

    def __init__(self, memory: Array, layout: type[ctypes.Structure]) -> None:
        fields = {entry[0]: (index, entry[1]) for index, entry in enumerate(layout._fields_)}
        self.__dict__.update(memory=memory, _fields=fields)

    def _cell(self, name: str) -> tuple[Array, Any]:
        index, ctype = self._fields[name]
        kind = {ctypes.c_double: REAL, ctypes.c_int64: WHOLE}.get(ctype, POINTER)
        return Array(self.memory.code, (self.memory + index).raw, kind), ctype

    def __getattr__(self, name: str) -> Any:
        cell, ctype = self._cell(name)
        if cell.element is POINTER:
            return Array(cell.code, cell[0].raw, WHOLE if ctype is WholePointer else REAL)
        return cell[0]

    def __setattr__(self, name: str, value: Any) -> None:
        cell = self._cell(name)[0]
        cell[0] = Value(cell.code, value.raw) if isinstance(value, Array) else value


class _Text:
    """Stands for a function's blocks when the module is written out."""

    def __init__(self, text: str) -> None:
        self._text = text

    def descr(self, lines: list[str]) -> None:
        lines.append(self._text)


class Code:
    """One function being emitted. It returns nothing; results go through its pointers."""

    def __init__(self, module: Any, name: str, arguments: Sequence[Any], fuse: bool = False) -> None:
        self.function = ir.Function(module, ir.FunctionType(ir.VoidType(), arguments), name)
        self.function.attributes.add("nounwind")
        self.flags: tuple[str, ...] = ("contract",) if fuse else ()
        self.entry = self.function.append_basic_block()
        self.builder = ir.IRBuilder(self.function.append_basic_block())
        ir.IRBuilder(self.entry).branch(self.builder.block)
        self.arguments: list[Any] = [(Array if a.type == POINTER else Value)(self, a) for a in self.function.args]

    def keep_text_only(self) -> None:
        """Once it is finished. As objects, the instructions of a large system would take hundreds of megabytes."""
        lines: list[str] = []
        self.function.descr_body(lines)
        discard_instructions(self.function)
        self.function.blocks = [_Text("".join(lines))]
        self.function.scope = None

    def cast(self, value: Operand, kind: Any) -> Any:
        if not isinstance(value, Value):
            return _constant(kind, value)
        raw = value.raw
        if raw.type == WHOLE and kind != WHOLE:
            raw = self.builder.sitofp(raw, REAL)
        if raw.type in (REAL, SINGLE) and isinstance(kind, ir.VectorType):
            first_lane = self.builder.insert_element(kind(ir.Undefined), raw, WHOLE(0))
            raw = self.builder.shuffle_vector(first_lane, first_lane, ir.VectorType(ir.IntType(32), kind.count)(None))
        return raw

    def constant(self, value: float) -> Value:
        return Value(self, REAL(float(value)))

    def table(self, address: int, element: Any = REAL) -> Array:
        """Memory that outlives this code, known by its address."""
        return Array(self, self.builder.inttoptr(WHOLE(address), POINTER), element)

    def address_of(self, function: "Code") -> Array:
        return Array(self, self.builder.inttoptr(self.builder.ptrtoint(function.function, WHOLE), POINTER))

    def pack(self, values: Sequence[Value]) -> Value:
        """Up to LANES doubles as a pack, filled up with zeros."""
        raw = _constant(PACK, 0)
        for lane, value in enumerate(values):
            raw = self.builder.insert_element(raw, value.raw, WHOLE(lane))
        return Value(self, raw)

    @contextmanager
    def fusing(self) -> Iterator[None]:
        """Let a multiplication and an addition become one operation, where exact cancellation does not matter."""
        before, self.flags = self.flags, ("contract",)
        yield
        self.flags = before

    def variable(self, start: Operand, kind: Any = REAL) -> Variable:
        return Variable(self, kind, start)

    def intrinsic(self, name: str, *args: Value) -> Value:
        kind, module = args[0].raw.type, self.function.module
        lanes = f"v{kind.count}" if isinstance(kind, ir.VectorType) else ""
        full_name = f"llvm.{name}.{lanes}{getattr(kind, 'element', kind).intrinsic_name}"
        declared = module.globals.get(full_name) or ir.Function(
            module, ir.FunctionType(kind, [kind] * len(args)), full_name
        )
        return Value(self, self.builder.call(declared, [arg.raw for arg in args]))

    def call(self, callee: "Code | Array", *args: Value | Array) -> None:
        """Call a function of this module, or one known by its address."""
        raws = [arg.raw for arg in args]
        if isinstance(callee, Code):
            self.builder.call(callee.function, raws)
            return
        signature = ir.FunctionType(ir.VoidType(), [raw.type for raw in raws])
        address = self.builder.ptrtoint(callee.raw, WHOLE)
        self.builder.call(self.builder.inttoptr(address, signature.as_pointer()), raws)

    def read_shared(self, cell: Array) -> Value:
        """Read an integer that another thread may write at any moment."""
        return Value(self, self.builder.load_atomic(cell.raw, "monotonic", 8, typ=WHOLE))

    def leave(self) -> None:
        self.builder.ret_void()

    @contextmanager
    def when(self, test: Value) -> Iterator[None]:
        with self.builder.if_then(test.raw):
            yield

    @contextmanager
    def either(self, test: Value) -> Iterator[tuple[Any, Any]]:
        with self.builder.if_else(test.raw) as branches:
            yield branches

    @contextmanager
    def repeat(self) -> Iterator["Loop"]:
        loop = Loop(self)
        self.builder.branch(loop.top)
        self.builder.position_at_end(loop.top)
        yield loop
        self.builder.branch(loop.top)
        self.builder.position_at_end(loop.after)

    @contextmanager
    def loop(self, stop: Operand, start: Operand = 0, step: int = 1) -> Iterator[Value]:
        counter = self.variable(start, WHOLE)
        with self.repeat() as loop:
            index = counter.get()
            loop.only_while(index < stop)
            yield index
            counter.set(index + step)

    def copy(self, source: Array, target: Array, count: Operand) -> None:
        with self.loop(count, step=LANES if source.element == PACK else 1) as i:
            target[i] = source[i]


class Loop:
    def __init__(self, code: Code) -> None:
        self.code = code
        self.top, self.after = (code.function.append_basic_block() for _ in range(2))

    def only_while(self, test: Value) -> None:
        body = self.code.function.append_basic_block()
        self.code.builder.cbranch(test.raw, body, self.after)
        self.code.builder.position_at_end(body)


def combination(weights: Iterable[float], terms: Sequence[Any]) -> Any:
    """The weighted sum, leaving out the terms whose weight is zero."""
    products = [term * float(weight) for weight, term in zip(weights, terms, strict=False) if weight]
    return sum(products[1:], products[0])
