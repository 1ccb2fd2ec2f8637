"""Emits the code for expressions, on doubles or on packs."""

from collections.abc import Callable, Sequence

from solvers.compiler import elementary
from solvers.compiler.emit import Code, Value
from solvers.language.expressions import ONE, Expr, walk


def emit_operation(code: Code, op: str, args: Sequence[Value]) -> Value:
    a, b = args[0], args[-1]
    forms: dict[str, Callable[[], Value]] = {
        "+": lambda: a + b,
        "-": lambda: a - b,
        "*": lambda: a * b,
        "/": lambda: a / b,
        "^": lambda: code.intrinsic("pow", a, b),
        "negate": lambda: -a,
        "<": lambda: (a < b).choose(1.0, 0.0),
        "<=": lambda: (a <= b).choose(1.0, 0.0),
        ">": lambda: (a > b).choose(1.0, 0.0),
        ">=": lambda: (a >= b).choose(1.0, 0.0),
        "sin": lambda: elementary.sin(a),
        "cos": lambda: elementary.cos(a),
        "exp": lambda: elementary.exp(a),
        "abs": lambda: abs(a),
        "min": lambda: a.at_most(b),
        "max": lambda: a.at_least(b),
        "share": lambda: b.equals(0).choose(0.0, a / b),
        "if": lambda: a.equals(0).choose(b, args[1]),
    }
    return forms[op]() if op in forms else code.intrinsic(op, a)


def emit_formulas(
    code: Code,
    roots: Sequence[Expr],
    changing: frozenset[str],
    variable: Callable[[str], Value],
    given: Callable[[Expr], Value],
) -> list[Value]:
    """Only the parts that hold a `changing` name are computed here. The largest parts that hold none are `given`."""
    known: dict[Expr, Value] = {}

    def value_of(part: Expr) -> Value:
        if part not in known:
            known[part] = given(part)
        return known[part]

    for part in walk(roots):
        if part.symbols.isdisjoint(changing):
            continue
        if part.name:
            known[part] = variable(part.name)
        elif part.op == "/" and part.args[1].symbols.isdisjoint(changing):
            known[part] = value_of(part.args[0]) * value_of(ONE / part.args[1])
        else:
            known[part] = emit_operation(code, part.op, [value_of(arg) for arg in part.args])
    return [value_of(root) for root in roots]
