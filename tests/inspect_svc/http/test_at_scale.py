"""Many screens, large samples and large ledgers. Their speed is in the benchmarks."""

import io
import math
import os
import zipfile
from contextlib import closing
from uuid import uuid4

import pytest

from inspect_svc.features.auditing import pages as records
from inspect_svc.features.inspections.actions import file_record
from inspect_svc.features.lots.counting import lot_tally, running_tally
from inspect_svc.features.lots.queries import lot_with_number
from inspect_svc.http.waiting_room import MOST_SCREENS
from inspect_svc.ledger.verifying import verify_ledger
from tests.support.crowd import Crowd
from tests.support.processes import wait_for


@pytest.mark.slow
@pytest.mark.parametrize("options", [(), ("--tls",)])
def test_screens_wait_without_threads_up_to_the_limit_and_are_refused_past_it(tmp_path, options):
    with closing(Crowd(tmp_path, 2, options)) as crowd:
        busy, quiet = crowd.stations
        first, others = crowd.watch(busy), [crowd.watch(quiet) for _ in range(120)]
        wait_for(lambda: all(screen.answers > 1 for screen in others))
        crowd.enter(busy)
        wait_for(lambda: first.judged_at < math.inf)
        assert not any(screen.refusal or screen.judged_at < math.inf for screen in others)
        others += [crowd.watch(quiet) for _ in range(MOST_SCREENS)]
        wait_for(lambda: any(screen.refusal for screen in others))
        assert (
            "too many open screens" in next(screen.refusal for screen in others if screen.refusal)["message"]
        )
        answered = [screen.answers for screen in others[:120]]
        wait_for(lambda: all(screen.answers > had + 1 for screen, had in zip(others, answered, strict=False)))
        assert not any(screen.refusal for screen in others[:120]), "a working screen keeps its seat"
        assert crowd.desk.get("/healthz").status_code == 200


def test_the_running_tally_forgets_a_piece_that_was_rolled_back(plant):
    plant.lot("A")
    first = plant.roll(lot="A")
    with pytest.raises(ZeroDivisionError), plant.store.write() as tx:
        file_record(
            tx, first.model_copy(update={"id": uuid4(), "piece": None, "readings_sha256": "0" * 64}), None
        )
        raise ZeroDivisionError
    assert plant.roll("fail", lot="A").piece == 2
    with plant.store.read() as view:
        lot = lot_with_number(view, "A")
        assert running_tally(view, lot).pieces == lot_tally(view, lot).pieces == {1: "pass", 2: "fail"}
    assert verify_ledger(plant.store).problem is None


@pytest.mark.slow
def test_a_large_ledger_is_verified_and_packed_while_the_page_shows_progress(desk, monkeypatch):
    monkeypatch.setattr(records, "LARGE_LEDGER", 0)
    desk.certified("A")
    assert "INTACT" in desk.site.post(desk.web, "/ledger").text, "a script still gets its answer"
    desk.web.environ_base["HTTP_ACCEPT"] = "text/html"
    assert desk.site.post(desk.web, "/ledger").status_code == 303
    desk.site.post(desk.web, "/packs/new", supplier="Acme")
    assert "still being made" in desk.site.post(desk.web, "/packs/new").text
    assert "Verifying the ledger. You need not wait" in desk.page("/ledger")
    wait_for(lambda: "INTACT" in (page := desk.page("/ledger")) and "pack is ready" in page)
    with desk.web.get("/packs/new/audit-pack.zip") as reply:
        assert f"reports/{desk.number}.pdf" in zipfile.ZipFile(io.BytesIO(reply.data)).namelist()
        earlier = reply.data
    assert "ready: Acme, all parts, as of" in " ".join(desk.page("/ledger").split())
    desk.roll(None)
    assert "More have come since" in desk.page("/ledger")

    (first,) = (desk.plant.store.folder / "packs").iterdir()
    for name in ("old.zip", ".cut-off.zip.partial"):
        (first.parent / name).touch()
        os.utime(first.parent / name, (0, 0))
    desk.site.post(desk.web, "/packs/new", supplier="Acne")
    wait_for(lambda: "no supplier named Acne" in desk.page("/ledger"))
    assert list(first.parent.iterdir()) == [first], "a pack that failed leaves nothing, and old ones go"
    assert first.read_bytes() == earlier, "it may still be downloading"

    del desk.web.environ_base["HTTP_ACCEPT"]
    desk.site.post(desk.web, "/ledger")
    assert "INTACT" not in desk.page("/ledger"), "a later verification takes the place of an earlier"
