"""Attached files."""

import io
import zipfile

from tests.support.desk import file_of
from tests.support.press import GOOD


def test_attachments_go_into_the_pack_until_they_are_withdrawn(desk):
    lot = desk.lot("A", [GOOD])
    for subject, name in ((desk.plant.revision.id, "drawing.pdf"), (lot, "resin.pdf"), (lot, "wrong.pdf")):
        entry = desk.post("/attachments", of=str(subject), title="A file", file=file_of(name, name))["id"]
    desk.post(f"/attachments/{entry}/withdraw", reason="Another lot's.")
    names = " ".join(zipfile.ZipFile(io.BytesIO(desk.get("/pack", supplier="Acme"))).namelist())
    assert [name in names for name in ("drawing.pdf", "resin.pdf", "wrong.pdf")] == [True, True, False]
