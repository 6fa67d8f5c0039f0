"""What is stored about an attached file."""

from inspect_svc.ledger.kinds import stored_as
from inspect_svc.ledger.models import Attachment
from tolerances.model import Model


@stored_as("attached", packed_with=("lot", "revision"))
class Attached(Model):
    """A file that someone attached. Its subject is a revision or a lot."""

    title: str
    file: Attachment
