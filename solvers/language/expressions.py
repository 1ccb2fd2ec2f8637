"""Expression trees. Equal trees are one object, so sharing and comparison cost nothing."""

import math
import operator
import threading
from collections.abc import Callable, Iterable, Mapping, Sequence
from weakref import WeakValueDictionary

from solvers.caching import derived

# Operation -> (number of arguments, meaning). Nothing outside this table can be computed.
OPERATORS: dict[str, tuple[int, Callable[..., float]]] = {
    "+": (2, operator.add),
    "-": (2, operator.sub),
    "*": (2, operator.mul),
    "/": (2, operator.truediv),
    "^": (2, math.pow),
    "negate": (1, operator.neg),
    "<": (2, lambda a, b: float(a < b)),
    "<=": (2, lambda a, b: float(a <= b)),
    ">": (2, lambda a, b: float(a > b)),
    ">=": (2, lambda a, b: float(a >= b)),
    "==": (2, lambda a, b: float(a == b)),
    "!=": (2, lambda a, b: float(a != b)),
    "and": (2, lambda a, b: float(bool(a and b))),
    "or": (2, lambda a, b: float(bool(a or b))),
}
FUNCTIONS: dict[str, tuple[int, Callable[..., float]]] = {
    "sin": (1, math.sin),
    "cos": (1, math.cos),
    "exp": (1, math.exp),
    "log": (1, math.log),
    "sqrt": (1, math.sqrt),
    "abs": (1, abs),
    "min": (2, min),
    "max": (2, max),
    "share": (2, lambda part, whole: part / whole if whole else 0.0),
    "if": (3, lambda test, yes, no: yes if test else no),
    "tanh": (1, math.tanh),
    "floor": (1, lambda x: float(math.floor(x))),
    "mod": (2, lambda x, period: x - period * math.floor(x / period)),
    "not": (1, lambda test: float(not test)),
}
# Operations across the members of sets. Their `detail` names the sets, the members or the link.
ACROSS_MEMBERS = ("sum", "mean", "linked", "at")
MOST_NAMES = 1000  # in one formula: each node holds the names below it, so memory grows with their square
_LONGEST_CHAIN = 64
_FEWEST_SHARED = 5  # names; a smaller set takes little more than the note that it exists
COMPARISONS = ("<", "<=", ">", ">=", "==", "!=")
# Nobody writes these. They are `if`, `min` and `max` where the solver need not watch them.
_UNWATCHED = {"select": FUNCTIONS["if"], "least": FUNCTIONS["min"], "most": FUNCTIONS["max"]}
_MEANINGS = {name: meaning for name, (_, meaning) in (OPERATORS | FUNCTIONS | _UNWATCHED).items()}
_sets_of_names: WeakValueDictionary[int, frozenset[str]] = WeakValueDictionary()


def _shared(names: frozenset[str]) -> frozenset[str]:
    """These sets are most of a large model's memory, and many are equal."""
    if len(names) < _FEWEST_SHARED:
        return names
    known = _sets_of_names.setdefault(hash(names), names)
    return known if known == names else names


class Expr:
    """A number, a name, or an operation on other expressions. Its arithmetic operators simplify."""

    __slots__ = ("__weakref__", "args", "detail", "name", "op", "symbols", "value")

    def __init__(self, op: str, args: tuple["Expr", ...], name: str, value: float, detail: tuple[str, ...]) -> None:
        self.op, self.args, self.name, self.value, self.detail = op, args, name, value, detail
        self.symbols: frozenset[str] = frozenset([name] if name else [])
        for arg in args:  # shares an argument's set where it can, which keeps long formulas small
            if self.symbols <= arg.symbols:
                self.symbols = arg.symbols
            elif not arg.symbols <= self.symbols:
                self.symbols = _shared(self.symbols | arg.symbols)

    def __add__(self, other: "Expr | float") -> "Expr":
        return apply("+", self, _expression(other))

    def __sub__(self, other: "Expr | float") -> "Expr":
        return apply("-", self, _expression(other))

    def __mul__(self, other: "Expr | float") -> "Expr":
        return apply("*", self, _expression(other))

    def __truediv__(self, other: "Expr | float") -> "Expr":
        return apply("/", self, _expression(other))

    def __neg__(self) -> "Expr":
        return apply("negate", self)

    def with_args(self, *args: "Expr") -> "Expr":
        """The same operation on other arguments, simplified."""
        if self.op in _MEANINGS:
            return apply(self.op, *args)
        return ZERO if args[0] is ZERO else node(self.op, *args, detail=self.detail)


_interned: WeakValueDictionary[tuple[object, ...], Expr] = WeakValueDictionary()
_interning = threading.Lock()


def node(op: str, *args: Expr, name: str = "", value: float = 0.0, detail: tuple[str, ...] = ()) -> Expr:
    """The operation exactly as written, with no simplification."""
    key = (op, args, name, value, detail)
    with _interning:
        found = _interned.get(key)
        if found is None:
            found = _interned[key] = Expr(op, args, name, value, detail)
        return found


def number(value: float) -> Expr:
    return node("number", value=float(value))


def symbol(name: str) -> Expr:
    return node("symbol", name=name)


def _expression(value: Expr | float) -> Expr:
    return value if isinstance(value, Expr) else number(value)


ZERO, ONE, TIME = number(0), number(1), symbol("t")


def calculate(op: str, arguments: Sequence[float]) -> float:
    """One operation on numbers; NaN where it is undefined or overflows."""
    try:
        return _MEANINGS[op](*arguments)
    except (ArithmeticError, ValueError):
        return math.nan


def apply(op: str, *args: Expr) -> Expr:
    """The operation, with constants folded and zeros and ones dropped."""
    if all(arg.op == "number" for arg in args):
        value = calculate(op, [arg.value for arg in args])
        return number(value) if math.isfinite(value) else node(op, *args)
    first, last = args[0], args[-1]
    match op:
        case "+" if first is ZERO:
            return last
        case "+" | "-" if last is ZERO:
            return first
        case "-" if first is ZERO:
            return -last
        case "-" if first is last:
            return ZERO
        case "*" | "and" if ZERO in args:
            return ZERO
        case "*" if first is ONE:
            return last
        case "*" | "/" | "^" if last is ONE:
            return first
        case "/" | "share" if first is ZERO:
            return ZERO
        case "share" if last is ZERO:
            return ZERO
        case "^" if last is ZERO:
            return ONE
        case "negate" if first.op == "negate":
            return first.args[0]
        case "if" | "select" if first.op == "number":
            return args[1] if first.value else last
        case "if" | "select" if args[1] is last:
            return last
    return node(op, *args)


def total(terms: Iterable[Expr]) -> Expr:
    """A long sum is made of partial sums: in one chain, the names held by its nodes would grow with its square."""
    parts = list(terms)
    while len(parts) > _LONGEST_CHAIN:
        parts = [sum(parts[first : first + _LONGEST_CHAIN], ZERO) for first in range(0, len(parts), _LONGEST_CHAIN)]
    return sum(parts, ZERO)


def walk(roots: Iterable[Expr], skipping: Iterable[Expr] = ()) -> list[Expr]:
    """Every distinct node, each after its arguments. Iterative, so long sums cannot overflow the stack."""
    order: list[Expr] = []
    seen = set(skipping)
    stack = [(root, False) for root in roots][::-1]
    while stack:
        current, expanded = stack.pop()
        if expanded:
            order.append(current)
        elif current not in seen:
            seen.add(current)
            stack.append((current, True))
            stack.extend((arg, False) for arg in reversed(current.args))
    return order


def written_size(root: Expr) -> int:
    """How many numbers, names and operations it takes to write. Shared parts can make this vast for a small tree."""
    sizes: dict[Expr, int] = {}
    for current in walk([root]):
        sizes[current] = min(1 + sum(sizes[arg] for arg in current.args), 10**15)
    return sizes[root]


def substitute(roots: Sequence[Expr], replacements: Mapping[str, Expr]) -> tuple[Expr, ...]:
    """Replace names by expressions, once, and simplify."""
    new: dict[Expr, Expr] = {}
    for current in walk(roots):
        if current.args:
            new[current] = current.with_args(*(new[arg] for arg in current.args))
        else:
            new[current] = replacements.get(current.name, current)
    return tuple(new[root] for root in roots)


def evaluate(root: Expr, values: Mapping[str, float]) -> float:
    if not root.args:
        return values[root.name] if root.name else root.value
    known: dict[Expr, float] = {}
    for current in _steps(root):
        if current.args:
            known[current] = calculate(current.op, [known[arg] for arg in current.args])
        else:
            known[current] = values[current.name] if current.name else current.value
    return known[root]


@derived(maxsize=1024)
def _steps(root: Expr) -> list[Expr]:
    return walk([root])
