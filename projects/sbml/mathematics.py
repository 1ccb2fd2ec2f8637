"""SBML's mathematics as our expressions."""

import math
from collections.abc import Callable, Mapping
from functools import reduce
from typing import Any

from projects.sbml.library import libsbml
from solvers import limits
from solvers.errors import InputError
from solvers.language.expressions import ONE, TIME, ZERO, Expr, apply, node, number, symbol
from solvers.wording import tr

Args = list[Expr]


def unsupported(what: str) -> InputError:
    return InputError(tr("This SBML model uses something that AedesLab does not support: {what}.", what=what))


def _chain(op: str, empty: Expr = ZERO) -> Callable[[Args], Expr]:
    return lambda args: reduce(lambda a, b: node(op, a, b), args) if args else empty


def _compare(op: str) -> Callable[[Args], Expr]:
    return lambda args: _chain("*")([node(op, a, b) for a, b in zip(args, args[1:], strict=False)])  # noqa: RUF007


def _equal(args: Args) -> Expr:
    return _compare("<=")(args) * _compare(">=")(args)


def _piecewise(args: Args) -> Expr:
    if len(args) % 2 == 0:
        raise unsupported("piecewise without otherwise")
    return reduce(lambda rest, i: node("if", args[i + 1], args[i], rest), range(len(args) - 3, -1, -2), args[-1])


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

    def __call__(self, tree: Any, names: Mapping[str, Expr], depth: int = 0) -> Expr:
        """Calls of function definitions are written out."""
        self._work += 1
        limits.require_at_most(self._work, 500_000, "terms in one model")
        limits.require_at_most(depth, 200, "levels of nesting")
        if tree is None:
            raise unsupported(tr("a rule, reaction or event with no formula"))
        if tree.isNumber():
            if not math.isfinite(tree.getValue()):
                raise unsupported(str(tree.getValue()))
            return number(tree.getValue())
        kind = tree.getType()
        if kind == self._library.AST_NAME:
            if tree.getName() not in names:
                raise unsupported(tr("a formula that refers to '{name}'", name=tree.getName()))
            return names[tree.getName()]
        args = [self(tree.getChild(index), names, depth + 1) for index in range(tree.getNumChildren())]
        function = (
            self._model.getFunctionDefinition(tree.getName() or "") if kind == self._library.AST_FUNCTION else None
        )
        if function is not None and function.getNumArguments() == len(args):
            return self(
                function.getBody(), {function.getArgument(i).getName(): arg for i, arg in enumerate(args)}, depth + 1
            )
        if kind not in self._forms or not tree.hasCorrectNumberArguments():
            raise unsupported(tr("the function '{name}'", name=tree.getName()))
        return self._forms[kind](args)
