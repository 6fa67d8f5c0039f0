"""The entries that the ledger itself writes, and what any entry may hold."""

from pydantic import AwareDatetime

from inspect_svc.ledger.kinds import stored_as
from tolerances.model import Model


class Attachment(Model):
    name: str
    sha256: str


@stored_as("withdrawal", packed_with=("shipment",))
class Withdrawal(Model):
    """The withdrawal of an attachment, a shipment or a draft, which is its subject.

    That stays on record, and counts for nothing.
    """


@stored_as("credential")
class Credential(Model):
    """Which hash of a password, PIN or secret is in force. Its subject is the account or the token."""

    kind: str
    sha256: str | None


@stored_as("upgrade")
class Upgrade(Model):
    """The caches were rebuilt, to this version."""

    software: str
    caches: int
    changes: tuple[str, ...]  # a sentence for each lot whose standing changed


@stored_as("restore")
class Restore(Model):
    """The ledger goes on from here, though there may have been later entries once."""

    lost_checkpoint: str = ""  # the last that is known of those


@stored_as("floor_folder")
class FloorFolder(Model):
    """This ledger is a floor PC's. It has the server's entries without their files."""


@stored_as("clock_step")
class ClockStep(Model):
    """The clock went back, to this entry's own time."""

    was: AwareDatetime  # the time of the entry before


def attachments_of(document: Model) -> list[Attachment]:
    return [value for _, value in document if isinstance(value, Attachment)]
