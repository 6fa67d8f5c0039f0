"""How a feature reaches those above it, which it may not import. They connect themselves in their `hooks.py`."""

from collections.abc import Callable
from typing import Generic, ParamSpec, TypeVar

P = ParamSpec("P")
T = TypeVar("T")


class Question(Generic[P, T]):
    """Something that one feature needs to know, and exactly one higher feature can tell."""

    def __init__(self) -> None:
        self._answer: Callable[P, T] | None = None

    def answer(self, function: Callable[P, T]) -> Callable[P, T]:
        if self._answer:
            raise ValueError(f"{self._answer.__name__} answers this question already.")
        self._answer = function
        return function

    def __call__(self, *args: P.args, **kwargs: P.kwargs) -> T:
        # Going on without the answer could let a lot through.
        if self._answer is None:
            raise LookupError("No feature answers this question.")
        return self._answer(*args, **kwargs)


class Event(Generic[P]):
    """Something that happens in one feature, and that any number of higher ones may act on."""

    def __init__(self) -> None:
        self._listeners: list[Callable[P, None]] = []

    def listen(self, function: Callable[P, None]) -> Callable[P, None]:
        self._listeners.append(function)
        return function

    def __call__(self, *args: P.args, **kwargs: P.kwargs) -> None:
        for listener in self._listeners:
            listener(*args, **kwargs)
