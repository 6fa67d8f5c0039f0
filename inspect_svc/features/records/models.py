"""The entries of rolls and measurements, and their voids."""

from typing import TypeVar

from inspect_svc.ledger.kinds import stored_as
from tolerances.measurement import Measurement
from tolerances.model import Model
from tolerances.record import PieceRecord, Record

R = TypeVar("R", bound=PieceRecord)

PIECE_KINDS = ("inspection", "measurement")


@stored_as("void", packed_with=("record",))
class Void(Model):
    """The voiding of a roll or a measurement, which is its subject."""


stored_as("inspection", numerous=True, readings="readings_sha256", made_on_floor=True)(Record)


stored_as("measurement", numerous=True, made_on_floor=True)(Measurement)
