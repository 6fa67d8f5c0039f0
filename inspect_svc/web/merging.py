"""Bring a stale form up to date: it takes the other person's changes, and keeps what its own user typed."""

from collections.abc import Mapping
from dataclasses import dataclass

from flask import g, request
from pydantic import TypeAdapter, ValidationError

from inspect_svc.errors import Stale
from inspect_svc.web.language import _
from inspect_svc.web.submitting import OPENED_WITH, SEEN, form_marks

_TEXTS = TypeAdapter(dict[str, str])
_LONGEST_QUOTE = 300


@dataclass(frozen=True)
class Control:
    """One control of a form, filled in from the records as they are now."""

    label: str
    value: str
    words: Mapping[str, str]  # what a list or a checkbox shows for each value

    def quoted(self, value: str) -> str:
        text = self.words.get(value, value)
        return f"“{text[:_LONGEST_QUOTE]}{'…' * (len(text) > _LONGEST_QUOTE)}”" if text else _("empty")


def _plain(text: str) -> str:
    # A browser sends a line break as CR LF, whatever it was given.
    return text.replace("\r\n", "\n").strip()


def _packed(now: Mapping[str, Control]) -> str:
    return _TEXTS.dump_json({name: each.value for name, each in now.items() if each.value}).decode()


def remember(now: Mapping[str, Control]) -> None:
    """Make this page's form carry the values that it opened with, which later tell what its user touched."""
    g.opened_with = request.form.get(OPENED_WITH) or _packed(now)


def merge(stale: Stale, typed: Mapping[str, str], now: Mapping[str, Control]) -> tuple[dict[str, str], str]:
    """Give the values to change in a refused form, and what to tell its user.

    Only here does a form move on to a later version, since only here is its user shown the difference.
    """
    try:
        was = _TEXTS.validate_json(request.form.get(OPENED_WITH, ""))
    except ValidationError:
        return {}, _(str(stale))
    taken = {}
    told = [_(stale.news)]
    for name in dict.fromkeys([*now, *was]):
        control = now.get(name) or Control("", "", {})  # in a row that has been removed
        old, theirs = _plain(was.get(name, "")), _plain(control.value)
        if theirs == old:
            continue
        change = _(
            "%(label)s was %(old)s and is now %(new)s",
            label=control.label,
            old=control.quoted(old),
            new=control.quoted(theirs),
        )
        if _plain(typed.get(name, old)) in (old, theirs):
            taken[name] = control.value
        else:
            change += "; " + _(
                "saving puts your %(own)s in its place", own=control.quoted(_plain(typed[name]))
            )
        if control.label:
            told.append(f"{change}.")
    g.opened_with = _packed(now)
    form_marks()[SEEN] = str(g.position)
    has = "The form now has these changes, and what you typed." if taken else "The form keeps what you typed."
    told.append(f"{_(has)} {_('Check it, and save again.')}")
    return taken, "\n".join(told)
