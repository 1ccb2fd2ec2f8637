"""Our expressions as MathML, in the part of it that SBML Level 3 Version 1 allows."""

from collections.abc import Mapping

from solvers import limits
from solvers.language.expressions import COMPARISONS, Expr
from solvers.wording import phrase

_LONGEST, _DEEPEST = 1_000_000, 300
_TIME = '<csymbol encoding="text" definitionURL="http://www.sbml.org/sbml/symbols/time">time</csymbol>'
_TAGS = {
    "+": "plus", "-": "minus", "negate": "minus", "*": "times", "/": "divide", "^": "power", "log": "ln",
    "sqrt": "root", "<": "lt", "<=": "leq", ">": "gt", ">=": "geq",
}  # fmt: skip
_ZERO, _ONE = "<cn>0</cn>", "<cn>1</cn>"


def _apply(tag: str, *args: str) -> str:
    return f"<apply><{tag}/>{''.join(args)}</apply>"


def _choice(test: str, yes: str, no: str) -> str:
    return f"<piecewise><piece>{yes}{test}</piece><otherwise>{no}</otherwise></piecewise>"


def _operation(op: str, args: list[str]) -> str:
    if op in COMPARISONS:
        return _choice(_apply(_TAGS[op], *args), _ONE, _ZERO)
    if op in ("min", "max"):
        return _choice(_apply("leq" if op == "min" else "geq", *args), *args)
    if op == "if":
        return _choice(_apply("neq", args[0], _ZERO), args[1], args[2])
    if op == "share":
        return _choice(_apply("neq", args[1], _ZERO), _apply("divide", *args), _ZERO)
    return _apply(_TAGS.get(op, op), *args)


def _element(formula: Expr, ids: Mapping[str, str], depth: int = 0) -> str:
    limits.require_at_most(depth, _DEEPEST, phrase("levels of nesting"))
    if formula.op == "number":
        return f"<cn>{formula.value!r}</cn>"
    if formula.name:
        return {"t": _TIME, "pi": "<pi/>"}.get(formula.name) or f"<ci>{ids.get(formula.name, formula.name)}</ci>"
    operands = list(formula.args)
    while formula.op in ("+", "*") and operands[0].op == formula.op:  # a long sum is one element
        operands[:1] = operands[0].args
    text = _operation(formula.op, [_element(operand, ids, depth + 1) for operand in operands])
    limits.require_at_most(len(text), _LONGEST, phrase("characters in one formula"))
    return text


def _document(element: str) -> str:
    return f'<?xml version="1.0" encoding="UTF-8"?><math xmlns="http://www.w3.org/1998/Math/MathML">{element}</math>'


def mathml(formula: Expr, ids: Mapping[str, str]) -> str:
    """`ids` holds the names that differ in the SBML file."""
    return _document(_element(formula, ids))


def time_reached(moment: Expr, ids: Mapping[str, str]) -> str:
    return _document(_apply("geq", _TIME, _element(moment, ids)))
