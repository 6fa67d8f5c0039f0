"""The entries of rolls and measurements, and their voids."""

from tolerances.model import Model

PIECE_KINDS = ("inspection", "measurement")


class Void(Model):
    """About a roll or a measurement."""
