"""Expressions as text that the parser reads back."""

from collections.abc import Callable

from solvers.language.expressions import Expr, walk

_BINDING = {"<": 1, "<=": 1, ">": 1, ">=": 1, "+": 2, "-": 2, "*": 3, "/": 3, "negate": 4, "^": 5}
_TIGHTEST = 6


def _plain_call(name: str, args: list[str]) -> str:
    return f"{name}({', '.join(args)})"


def formula_text(formula: Expr, call: Callable[[str, list[str]], str] = _plain_call) -> str:
    """`call` writes a function, for those who spell theirs differently."""
    known: dict[Expr, tuple[str, int]] = {}

    def at_least(part: Expr, binding: int) -> str:
        text, own = known[part]
        return text if own >= binding else f"({text})"

    for part in walk([formula]):
        binding = _BINDING.get(part.op, _TIGHTEST)
        if not part.args:
            known[part] = part.name or repr(part.value).removesuffix(".0"), _TIGHTEST if part.value >= 0 else 0
        elif part.op == "negate":
            known[part] = f"-{at_least(part.args[0], _TIGHTEST)}", 2
        elif part.op in _BINDING:
            left, right = at_least(part.args[0], binding + (binding in (1, 5))), at_least(part.args[1], binding + 1)
            known[part] = f"{left}^{right}" if part.op == "^" else f"{left} {part.op} {right}", binding
        else:
            known[part] = call(part.op, [known[arg][0] for arg in part.args]), binding
    return known[formula][0]
