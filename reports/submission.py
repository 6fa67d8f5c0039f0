"""A submission for a mold's approval: its papers, and what is wrong with them."""

from collections.abc import Callable
from dataclasses import dataclass

from reports.cells import Toned
from reports.wording import Facts

HEADINGS = ("Paper", "File", "Result", "To mend")
NOT_HELD = "A customer may also ask for what gearqc does not keep, such as the warrant and an FMEA."


@dataclass(frozen=True)
class Item:
    title: str
    result: str
    problems: list[str]
    file: str = ""
    content: Callable[[], bytes] | None = None


@dataclass(frozen=True)
class Submission:
    about: Facts
    items: list[Item]
    simulated: bool

    @property
    def files(self) -> list[str]:
        """Give each item's name in the zip, or nothing where it is missing. A number keeps equal names apart."""
        return [f"{place:02} {each.file}" if each.content else "" for place, each in enumerate(self.items, 1)]

    @property
    def rows(self) -> list[tuple[str, ...]]:
        return [
            (each.title, file or Toned("missing", "fail"), each.result, " ".join(each.problems))
            for each, file in zip(self.items, self.files, strict=True)
        ]

    @property
    def conclusion(self) -> tuple[str, str, list[str]]:
        """The word, its color, and why."""
        missing = [each.title for each in self.items if not each.content]
        wanting = [each.title for each in self.items if each.content and each.problems]
        lines = [
            f"{words}: {'; '.join(titles)}."
            for words, titles in (("Missing", missing), ("Not ready", wanting))
            if titles
        ]
        if lines:
            return "NOT COMPLETE", "invalid", lines
        return "COMPLETE", "pass", ["Every paper below is here, and every report is issued and valid."]
