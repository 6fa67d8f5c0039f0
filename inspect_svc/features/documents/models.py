"""What is stored about issued reports."""

from uuid import UUID

from pydantic import AwareDatetime

from inspect_svc.ledger.kinds import stored_as
from inspect_svc.ledger.models import Attachment
from tolerances.model import Model, added
from tolerances.quality.selection import Selection


@stored_as("document_key", edited=True)
class DocumentKey(Model):
    """Issued PDFs are signed under this certificate from now on."""

    subject: str
    sha256: str
    expires: AwareDatetime
    self_made: bool


# A revision's reports are not packed: a toolroom sheet draws on every supplier's gears.
@stored_as(
    "report",
    label="number",
    packed_with=("shipment", "nonconformance", "run", "record", "lot", "review", "audit"),
)
class Report(Model):
    """An issued report. Its subject is whatever it reports on."""

    number: str
    kind: str
    file: Attachment
    corrects: str | None
    # The seqs of the records that it used, if its kind takes only some.
    records: tuple[int, ...] | None = added(None)
    lot_states: dict[str, str] = added({})  # where the lots that it describes stood, by their ids
    imports: tuple[UUID, ...] = added(())  # of earlier results, that it uses
    in_doubt: bool = added(False)  # it was marked so
    selection: dict[str, str | int | bool] = added({})  # of the pieces, as it was asked for

    @property
    def asked(self) -> Selection:
        return Selection.model_validate(self.selection)
