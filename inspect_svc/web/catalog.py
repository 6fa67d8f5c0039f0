"""Translate a finished English text, values and all.

Errors are plain f-strings, some are joined from several, and some are stored in records. So the code that makes
a message knows nothing of languages, and the message is matched against the catalog when it is shown:

    msgid "There is no lot %(number)s. Check the number."

`%(number)s` takes any text, and keeps it as it is. `%(low)d` takes only text that starts with a number.
`%(_field)s` takes only text that the catalog has too, such as a label or another message, and translates it.
"""

import re
from collections.abc import Mapping
from functools import lru_cache

PLACEHOLDER = re.compile(r"%\((\w+)\)([sd])")
UNTRANSLATED = "The next message is only in English. Show it to an engineer."

# These keep the work small, whatever a user has typed.
_LONGEST = 3000  # characters
_MOST_SENTENCES = 30
_LONGEST_ENTRY = 5  # sentences
_DEEPEST = 3  # messages within messages

_SENTENCE_END = re.compile(r"(?<=[.?!]) ")


def _pattern(english: str) -> re.Pattern[str]:
    """Each value but the last ends where the words after it first occur, so a match takes linear time."""
    start, *rest = PLACEHOLDER.split(english)
    pattern = re.escape(start)
    for at in range(0, len(rest), 3):
        name, kind, words = rest[at : at + 3]
        number = r"(?=[-+]?\d)" if kind == "d" else ""
        end = r"\Z" if at + 3 == len(rest) else ""
        pattern += f"(?>{number}(?P<{name}>.*?){re.escape(words)}{end})"
    return re.compile(pattern, re.DOTALL)


class Catalog:
    """One language. `texts` are looked up as they are; `messages` are also matched against finished text."""

    def __init__(self, texts: Mapping[str, str], messages: Mapping[str, str]) -> None:
        self._texts = {**messages, **texts}
        # The entry that says most is tried first.
        order = sorted(filter(PLACEHOLDER.search, messages), key=lambda each: -len(PLACEHOLDER.sub("", each)))
        self._patterns = [(_pattern(english), messages[english]) for english in order]
        self._find = lru_cache(2048)(self._by_sentences)

    def translate(self, text: str) -> str:
        """A label that is not found stays as it is. A message stays too, behind a sentence that says so."""
        found = self._texts.get(text) or (self._find(text, 0) if len(text) <= _LONGEST else None)
        if found is not None:
            return found
        is_message = text.endswith((".", "?")) and text.count(" ") > 1
        return f"{self._texts[UNTRANSLATED]} {text}" if is_message else text

    def _by_sentences(self, text: str, depth: int) -> str | None:
        """Cover the text with entries, short ones first, so that a value does not swallow the message before it."""
        sentences = _SENTENCE_END.split(text, _MOST_SENTENCES)
        # The translation of all that follows each sentence's start, for those that have one.
        rests: dict[int, list[str]] = {len(sentences): []}
        for start in reversed(range(len(sentences))):
            for end in range(start + 1, start + _LONGEST_ENTRY + 1):
                if end in rests and (found := self._entry(" ".join(sentences[start:end]), depth)):
                    rests[start] = [found, *rests[end]]
                    break
        return " ".join(rests[0]) if 0 in rests else None

    def _entry(self, text: str, depth: int) -> str | None:
        if text in self._texts:
            return self._texts[text]
        for pattern, translation in self._patterns if depth < _DEEPEST else ():
            if match := pattern.match(text):
                values = {
                    name: self._find(value, depth + 1) if name.startswith("_") else value
                    for name, value in match.groupdict().items()
                }
                if None not in values.values():
                    return translation.replace(")d", ")s") % values
        return None
