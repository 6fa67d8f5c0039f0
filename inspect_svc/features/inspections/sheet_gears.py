"""The gears of a lot's sheet, and which piece of the sample each is."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from instruments.files.results.pieces import whole
from instruments.files.results.series_values import SheetValue
from tolerances.errors import InputError
from tolerances.names import number_key
from tolerances.quality.lots import Tally


@dataclass
class SheetGear:
    line: int  # its first
    piece: int | None  # if the sheet or its sender numbers it
    serial: str
    cavity: int | None
    values: dict[str, list[SheetValue]] = field(default_factory=dict)  # by feature, or further characteristic

    @property
    def name(self) -> int | str:
        """What tells it from the sheet's other gears."""
        return self.piece or number_key(self.serial) or f"cavity {self.cavity}"


def gears_in(values: Iterable[SheetValue], piece: int | None) -> list[SheetGear]:
    """`piece` is what the sender calls the sheet's one gear."""
    gears: dict[int | str, SheetGear] = {}
    for each in sorted(values, key=lambda each: each.row):
        own = SheetGear(each.line, each.origin.piece, each.origin.serial, each.origin.cavity)
        gear = gears.setdefault(own.name, own)
        gear.cavity, gear.serial = gear.cavity or own.cavity, gear.serial or own.serial
        if own.cavity not in (None, gear.cavity) or number_key(own.serial) not in (
            "",
            number_key(gear.serial),
        ):
            raise InputError(
                f"line {each.line} has another cavity or serial than line {gear.line}, and the same piece. "
                "Give each gear its own number."
            )
        gear.values.setdefault(each.characteristic.feature, []).append(each)
    found = list(gears.values())
    if piece and (len(found) > 1 or found[0].piece not in (None, piece)):
        raise InputError("it names its pieces itself. Leave out the piece.")
    if piece:
        found[0].piece = piece
    return found


class Pieces:
    """Hands out the pieces of a sample. One serial is always one piece, whichever sheet brings it."""

    def __init__(self, sample: Tally) -> None:
        self._sample = sample
        self._taken: set[int | None] = set()
        self._by_serial = {
            number_key(roll.serial): piece for (piece, _), roll in sample.counted.items() if roll.serial
        }
        self._have_serials = set(self._by_serial.values())

    def _is_free(self, piece: int, gear: SheetGear) -> bool:
        sample = self._sample
        return piece not in self._taken and all(
            (piece, name) not in sample.counted and sample.may_be_from(piece, name, gear.cavity)
            for name in gear.values
        )

    def keep(self, piece: int | None) -> int | None:
        self._taken.add(piece)
        return piece

    def known(self, gear: SheetGear) -> int | None:
        """Give the piece that a gear's number or serial makes it."""
        piece = self._by_serial.get(number_key(gear.serial))
        if gear.piece and piece not in (None, gear.piece):
            raise InputError(f"The serial {gear.serial} is on record as piece {piece}. Check its number.")
        return self.keep(gear.piece or piece)

    def next_for(self, gear: SheetGear) -> int | None:
        """Give a piece that lacks all that the gear brings; None if the sample has no room for it."""
        size = self._sample.plan.sample_size
        first = min(self._sample.unbroken.get(name, 0) for name in gear.values) + 1
        # A serial such as 2 may well be the piece's number.
        for pieces in ([whole(gear.serial) or 0], range(first, size + 1)):
            free = (each for each in pieces if 0 < each <= size and each not in self._have_serials)
            if piece := next((each for each in free if self._is_free(each, gear)), None):
                return self.keep(piece)
        return self.keep(
            next((each for each in sorted(self._have_serials) if self._is_free(each, gear)), None)
        )
