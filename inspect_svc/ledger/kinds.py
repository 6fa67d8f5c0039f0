"""The kinds of entry. Each feature declares its own, with all that the rest of gearqc needs to know of them."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeVar

from inspect_svc.discovery import load_features
from tolerances.model import Model

M = TypeVar("M", bound=type[Model])


@dataclass(frozen=True)
class Kind:
    """One kind of entry. A later entry about the same subject is that subject's next version."""

    model: type[Model]
    name: str  # as the ledger stores it, so it never changes
    label: str = ""  # the field that an entry can be looked up by
    # There are too many to keep in memory, and a new one outdates nothing that is kept.
    numerous: bool = False
    # People edit it, so a new version is refused from a sender who has not seen the last. See `edits.py`.
    edited: bool = False
    readings: str = ""  # the field that holds the digest of its raw readings
    # An audit pack takes it if its subject is one of these: a set that `auditing/queries.py` names, or a packed
    # entry of the kind that is named.
    packed_with: tuple[str, ...] = ()
    sent_to_floor: int = 0  # the first version of the sync calls in which floor PCs pull it; 0 if they do not
    made_on_floor: bool = False  # a floor PC queues it for the server


_BY_MODEL: dict[type[Model], Kind] = {}
_BY_NAME: dict[str, Kind] = {}


def stored_as(name: str, **traits: Any) -> Callable[[M], M]:
    """Declare a model as a kind of entry. `traits` are the further fields of `Kind`."""

    def declare(model: M) -> M:
        if name in _BY_NAME:
            raise ValueError(f"The kind {name} is declared twice.")
        _BY_MODEL[model] = _BY_NAME[name] = Kind(model, name, **traits)
        return model

    return declare


def all_kinds() -> list[Kind]:
    load_features()
    return list(_BY_NAME.values())


def kind_named(name: str) -> Kind:
    """Raise `KeyError` for a kind that this gearqc does not know."""
    load_features()
    return _BY_NAME[name]


def kind_of(model: type[Model]) -> Kind:
    load_features()
    return _BY_MODEL[model]


def kinds_of(model: type[Model]) -> list[Kind]:
    """Give the model's own kind. A base that is no kind itself stands for all the kinds that derive from it."""
    load_features()
    if model in _BY_MODEL:
        return [_BY_MODEL[model]]
    return [kind for kind in _BY_MODEL.values() if issubclass(kind.model, model)]


def numerous_kinds() -> frozenset[str]:
    return frozenset(kind.name for kind in all_kinds() if kind.numerous)
