"""What is stored about an attached file."""

from inspect_svc.ledger.models import Attachment
from tolerances.model import Model


class Attached(Model):
    """About a revision or a lot."""

    title: str
    file: Attachment
