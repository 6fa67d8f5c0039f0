"""What is remembered of a source's files."""

from inspect_svc.ledger.kinds import stored_as
from tolerances.model import Model


@stored_as("sheet_matching")
class SheetMatching(Model):
    """What people said that some columns are, in the files of one part from one source."""

    part: str
    source: str
    columns: dict[str, str]  # by a column's key: a characteristic's name, or a role
