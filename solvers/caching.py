"""A cached property without a lock."""

from collections.abc import Callable
from typing import Any, Generic, TypeVar

Answer = TypeVar("Answer")


class once(Generic[Answer]):
    """In Python 3.11 `functools.cached_property` takes one lock for all instances, which stalls worker threads."""

    def __init__(self, compute: Callable[[Any], Answer]) -> None:
        self._compute = compute
        self.__doc__ = compute.__doc__

    def __get__(self, instance: object, owner: type | None = None) -> Answer:
        answer = instance.__dict__[self._compute.__name__] = self._compute(instance)
        return answer
