"""An initial process study, as its page and its PDF show it."""

from dataclasses import dataclass
from typing import get_args

from reports.cells import Toned
from reports.process import Process
from reports.studies import index_text, outside_text
from reports.wording import Facts
from tolerances.quality.capability import Capability
from tolerances.quality.initial_study import (
    LEAST_OF_A_CAVITY,
    LEAST_PIECES,
    LEAST_SUBGROUPS,
    LEAST_TO_ASK,
    Stability,
    StudyVerdict,
)

HEADINGS = ("Characteristic", "Cavity", "Pieces", "Out of tolerance", "Stable", "Ppk", "Verdict")
VERDICTS: dict[StudyVerdict, tuple[str, str]] = {
    "not_capable": ("not capable", "fail"),
    "unstable": ("unstable", "fail"),
    "redo": ("study again", "invalid"),
    "too_few": ("too few pieces", "invalid"),
    "no_index": ("no index", "invalid"),
    "ask_the_customer": ("below target", "invalid"),
    "capable": ("capable", "pass"),
}


@dataclass(frozen=True)
class StudyLine:
    """One characteristic, of one cavity or of all."""

    characteristic: str
    cavity: int | None
    pieces: int
    outside: int  # of the tolerance
    capability: Capability | None
    stability: Stability | None
    verdict: StudyVerdict

    @property
    def row(self) -> tuple[str, ...]:
        found = self.capability
        return (
            "" if self.cavity else self.characteristic,
            str(self.cavity or "all"),
            str(self.pieces),
            outside_text(found) if found else f"{self.outside} of {self.pieces}",
            "–" if self.stability is None else "yes" if self.stability.is_stable else "no",
            index_text(found, "ppk") if found else "–",
            Toned(*VERDICTS[self.verdict]),
        )

    @property
    def stability_text(self) -> str:
        found = self.stability
        if found is None:
            return ""
        if found.far_out:
            return "Unstable: a point lies more than six sigma out."
        return (
            f"{'Stable' if found.is_stable else 'Unstable'}. With each cavity taken from its own mean, the signals are "
            f"{found.signals}; the same values in a random order give up to {found.by_chance}."
        )


@dataclass(frozen=True)
class ProcessStudy:
    item: Facts
    target: float
    processes: list[Process]
    lines: list[StudyLine]
    obstacles: list[str]  # why these pieces cannot approve the mold, however good they are
    remarks: list[str]  # what its reader must know besides

    @property
    def verdict(self) -> StudyVerdict:
        found: list[StudyVerdict] = [line.verdict for line in self.lines] or ["no_index"]
        found += ["redo"] if self.obstacles else []
        return min(found, key=get_args(StudyVerdict).index)

    @property
    def simulated(self) -> bool:
        return any(each.simulated for each in self.processes)

    @property
    def conclusion(self) -> tuple[str, str, list[str]]:
        """The word, its color, and why."""
        why = {
            "not_capable": f"Pieces are out of tolerance, or Ppk is under {min(LEAST_TO_ASK, self.target):g}",
            "unstable": "The process moved while it was studied, so its index foretells nothing",
            "too_few": f"It takes {LEAST_PIECES} pieces in {LEAST_SUBGROUPS} subgroups, "
            f"and {LEAST_OF_A_CAVITY} of each cavity",
            "no_index": "No index could be worked out",
            "ask_the_customer": f"Ppk is under the target of {self.target:g}, so the customer must agree",
        }
        lines = [f"{text}: {where}." for verdict, text in why.items() if (where := self._where(verdict))]
        if self.verdict == "capable":
            lines = [
                f"Every characteristic is within its limits in every cavity. "
                f"Each index is of a stable process, and {self.target:g} or more."
            ]
        word, tone = VERDICTS[self.verdict]
        return (
            word.upper(),
            tone,
            [*self.obstacles, *lines, *self.remarks] or ["The drawing has no limit to study."],
        )

    def _where(self, verdict: str) -> str:
        found: dict[str, list[int | None]] = {}
        for line in (line for line in self.lines if line.verdict == verdict):
            found.setdefault(line.characteristic, []).append(line.cavity)
        return "; ".join(
            name if None in cavities else f"{name} in cavity {', '.join(map(str, cavities))}"
            for name, cavities in found.items()
        )

    def stability_of(self, process: Process) -> str:
        return next(
            line.stability_text
            for line in self.lines
            if line.characteristic == process.characteristic.full_title
        )
