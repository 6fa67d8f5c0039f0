"""What happens with every new entry of a kind, in its transaction, so that no caller has to remember it."""

from collections.abc import Callable
from typing import Any, TypeVar

from tolerances.model import Model

F = TypeVar("F", bound=Callable[..., Any])


class Triggers:
    """Functions by the kinds of entry that they are for. Use an instance as a decorator, with the kinds' models."""

    def __init__(self) -> None:
        self._functions: dict[type[Model], list[Callable[..., Any]]] = {}

    def __call__(self, *models: type[Model]) -> Callable[[F], F]:
        def declare(function: F) -> F:
            for model in models:
                self._functions.setdefault(model, []).append(function)
            return function

        return declare

    def of(self, document: Model) -> list[Callable[..., Any]]:
        return self._functions.get(type(document), [])


before_append = Triggers()  # each is given the writer and the subject, and may refuse
around_append = Triggers()  # each is given the writer, and is a context manager
after_append = Triggers()  # each is given the writer and the entry
