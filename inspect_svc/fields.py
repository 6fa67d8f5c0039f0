"""Forms and fields that many features share."""

from tolerances.model import Model, Why


class ReasonForm(Model):
    reason: Why
