"""The entries that the ledger itself writes, and what any entry may hold."""

from inspect_svc.ledger.kinds import stored_as
from tolerances.model import Model


class Attachment(Model):
    name: str
    sha256: str


@stored_as("withdrawal", packed_with=("shipment",))
class Withdrawal(Model):
    """About an attachment or a shipment. It stays on record, and counts for nothing."""


@stored_as("credential")
class Credential(Model):
    """About an account or a token: which hash of its password, PIN or secret is in force."""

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


def attachments_of(document: Model) -> list[Attachment]:
    return [value for _, value in document if isinstance(value, Attachment)]
