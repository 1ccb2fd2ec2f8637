"""SBML's mathematics as our expressions."""

import math
from collections.abc import Callable, Mapping
from functools import reduce
from itertools import pairwise
from typing import Any

from projects.sbml.document import unsupported
from projects.sbml.library import libsbml
from solvers import limits
from solvers.language.expressions import ONE, TIME, ZERO, Expr, apply, node, number, symbol, written_size
from solvers.wording import phrase, tr

Args = list[Expr]
_MOST_TERMS, _DEEPEST = 200_000, 200


def _chain(op: str, empty: Expr = ZERO) -> Callable[[Args], Expr]:
    return lambda args: reduce(lambda a, b: node(op, a, b), args) if args else empty


def _compare(op: str) -> Callable[[Args], Expr]:
    return lambda args: _chain("*")([node(op, a, b) for a, b in pairwise(args)])


def _equal(args: Args) -> Expr:
    return _compare("<=")(args) * _compare(">=")(args)


def _piecewise(args: Args) -> Expr:
    if len(args) % 2 == 0:
        raise unsupported("piecewise without otherwise")
    formula = args[-1]
    for value, test in reversed(list(zip(args[:-1:2], args[1::2], strict=True))):
        formula = node("if", test, value, formula)
    return formula


def _hyperbolic(x: Expr, sign: float) -> Expr:
    return (apply("exp", x) + apply("exp", -x) * sign) / 2


_FORMS: dict[str, Callable[[Args], Expr]] = {
    "PLUS": _chain("+"),
    "TIMES": _chain("*", ONE),
    "MINUS": lambda args: node("-" if len(args) == 2 else "negate", *args),
    "DIVIDE": _chain("/"),
    "POWER": _chain("^"),
    "FUNCTION_POWER": _chain("^"),
    "FUNCTION_ROOT": lambda args: (
        node("sqrt", args[-1]) if len(args) == 1 or args[0] is number(2) else node("^", args[1], ONE / args[0])
    ),
    "FUNCTION_LN": lambda args: node("log", *args),
    "FUNCTION_LOG": lambda args: node("log", args[-1]) / node("log", args[0] if len(args) == 2 else number(10)),
    **{
        f"FUNCTION_{name.upper()}": (lambda args, name=name: node(name, *args)) for name in ("exp", "sin", "cos", "abs")
    },
    "FUNCTION_TAN": lambda args: node("sin", *args) / node("cos", *args),
    "FUNCTION_SINH": lambda args: _hyperbolic(args[0], -1),
    "FUNCTION_COSH": lambda args: _hyperbolic(args[0], 1),
    "FUNCTION_TANH": lambda args: ONE - number(2) / (apply("exp", args[0] * 2) + 1),
    "FUNCTION_MIN": _chain("min"),
    "FUNCTION_MAX": _chain("max"),
    "FUNCTION_PIECEWISE": _piecewise,
    **{f"RELATIONAL_{name}": _compare(op) for name, op in (("LT", "<"), ("LEQ", "<="), ("GT", ">"), ("GEQ", ">="))},
    "RELATIONAL_EQ": _equal,
    "RELATIONAL_NEQ": lambda args: ONE - _equal(args),
    "LOGICAL_AND": _chain("*", ONE),
    "LOGICAL_OR": _chain("max"),
    "LOGICAL_NOT": lambda args: ONE - args[0],
    "NAME_TIME": lambda _: TIME,
    "NAME_AVOGADRO": lambda _: number(6.02214179e23),  # the value that SBML fixes
    "CONSTANT_PI": lambda _: symbol("pi"),
    "CONSTANT_E": lambda _: number(math.e),
    "CONSTANT_TRUE": lambda _: ONE,
    "CONSTANT_FALSE": lambda _: ZERO,
}


class Translator:
    def __init__(self, model: Any) -> None:
        library = libsbml()
        self._library, self._model, self._work = library, model, 0
        self._forms = {getattr(library, f"AST_{name}"): form for name, form in _FORMS.items()}

    def __call__(self, tree: Any, names: Mapping[str, Expr]) -> Expr:
        """Calls of function definitions are written out."""
        formula = self._read(tree, names, 0)
        limits.require_at_most(written_size(formula), limits.FORMULA_LENGTH, phrase("terms in one formula"))
        return formula

    def _operands(self, tree: Any) -> list[Any]:
        """libsbml nests a long sum or product to the left; this takes it as one."""
        kind, operands = tree.getType(), [tree]
        while True:
            first = operands[0]
            operands[:1] = [first.getChild(index) for index in range(first.getNumChildren())]
            chained = kind in (self._library.AST_PLUS, self._library.AST_TIMES)
            if not (chained and operands and operands[0].getType() == kind):
                return operands

    def _read(self, tree: Any, names: Mapping[str, Expr], depth: int) -> Expr:
        self._work += 1
        limits.require_at_most(self._work, _MOST_TERMS, phrase("terms in one model"))
        limits.require_at_most(depth, _DEEPEST, phrase("levels of nesting"))
        if tree is None:
            raise unsupported(tr("a rule, reaction or event with no formula"))
        if tree.isNumber() and tree.getType() != self._library.AST_NAME_AVOGADRO:
            if not math.isfinite(tree.getValue()):
                raise unsupported(str(tree.getValue()))
            return number(tree.getValue())
        kind = tree.getType()
        if kind == self._library.AST_NAME:
            if tree.getName() not in names:
                raise unsupported(tr("a formula that refers to '{name}'", name=tree.getName()))
            return names[tree.getName()]
        args = [self._read(operand, names, depth + 1) for operand in self._operands(tree)]
        function = (
            self._model.getFunctionDefinition(tree.getName() or "") if kind == self._library.AST_FUNCTION else None
        )
        if function is not None and function.getNumArguments() == len(args):
            return self._read(
                function.getBody(), {function.getArgument(i).getName(): arg for i, arg in enumerate(args)}, depth + 1
            )
        if kind not in self._forms or not tree.hasCorrectNumberArguments():
            symbols = {self._library.AST_FUNCTION_DELAY: "delay", self._library.AST_FUNCTION_RATE_OF: "rateOf"}
            name = symbols.get(kind) or tree.getName() or tree.getOperatorName()
            raise unsupported(tr("the function '{name}'", name=name))
        return self._forms[kind](args)
