"""Release 1.1.0 itself makes each of its mistakes, and `gearqc verify` names just those lots."""

import json
from uuid import uuid4

import numpy as np
import pytest

from inspect_svc.ledger.entries import Actor
from instruments.virtual.gear import MoldedGear
from instruments.virtual.motion import Handling, simulate
from instruments.virtual.probe import Probe
from tests.support.desk import Desk
from tests.support.old_releases import run_in_release
from tests.support.plant import PART, Plant

IN_1_1 = """
from pathlib import Path
import numpy as np
from inspect_svc.store.store import Store
from inspect_svc.workflows.lot_corrections import AmendmentForm, amend
from tests.plant import PART, Plant
from tolerances import Trace

plant = Plant(Store(Path("../data")))
plant.account("admin")
plant.decide(plant.rolled_lot("GOOD"))

def eased(number, verdicts):
    lot = plant.rolled_lot(number, verdicts, sample_size=8, accept=1)
    plant.do(amend, AmendmentForm(sample_size=3, reason="Agreed by phone."), lot.id)
    plant.roll(lot=number)
    return lot

plant.decide(eased("EASED", ("pass", "fail")))
plant.decide(eased("NO-FAIL", ("pass", "pass")))
eased("UNDECIDED", ("pass", "fail"))

for number, readings in np.load("../rolls.npz").items():
    lot = plant.lot(number, sample_size=1)
    assert plant.roll(lot=number, trace=Trace(readings[0], times=readings[1])).verdict == "pass", number
    plant.decide(lot)

plant.part(PART | {"revision": "C"})
plant.decide(plant.rolled_lot("BY-C"))
plant.part(PART | {"revision": "B"})
plant.decide(plant.rolled_lot("BY-B"))
plant.store.close()
"""


def doubts(gearqc, folder, *options):
    result = gearqc("verify", "--json", "--data", folder, *options)
    assert result.exit_code == 0, result.output
    return {each["lot"]: each for each in json.loads(result.stdout)["lots_in_doubt"]}


@pytest.mark.slow
@pytest.mark.needs("git")
def test_before_and_after_the_upgrade_until_each_is_decided_again(gearqc, tmp_path, new_site):
    gear = MoldedGear(32, unevenness=0.002, seed=1)
    shifting = Probe(shift=0.004, take_up=1)
    rolls = {
        "TURNED": simulate(gear, Handling(turns=1.5)),
        "ROCKED": simulate(gear, Handling(turns=1.6, rock=0.5, seed=1), probe=shifting),
    }
    np.savez(tmp_path / "rolls.npz", **{name: [each.values, each.times] for name, each in rolls.items()})
    run_in_release("1.1.0", tmp_path / "old", IN_1_1)
    data = tmp_path / "data"
    before = doubts(gearqc, data)
    causes = {lot: each["cause"] for lot, each in before.items()}
    assert causes == {"EASED": "eased_plan", "ROCKED": "rocked", "BY-B": "older_revision"}
    assert doubts(gearqc, data, "--no-lots") == {}
    said = gearqc("verify", "--data", data).output
    assert (
        "Lot EASED: After a fail, its plan was eased from 8 pieces, accept on 1, to 3, accept on 1." in said
    )
    assert "Lot BY-B: It was judged by T-1 rev. B, which had replaced the later T-1 rev. C." in said
    assert "Lot ROCKED: Piece 1 would now be called rocked." in said

    site = new_site()
    assert doubts(gearqc, data) == before
    site.plant = Plant.__new__(Plant)  # it is set up already
    site.plant.store, site.plant.actor = site.service.store, Actor(uuid4(), "Test engineer", "engineer")
    desk = Desk(site)
    desk.post(f"/lots/{before['EASED']['lot_id']}/reopen", reason="Named by verify.")
    desk.release(before["EASED"]["lot_id"], reason="The customer agreed to the plan in writing.")
    undecided = desk.get("/lots", q="UNDECIDED")["items"][0]["id"]
    desk.release(undecided)
    desk.release(desk.lot("STILL-B", [0.03] * 3))
    assert doubts(gearqc, data).keys() == {"ROCKED", "BY-B", "UNDECIDED", "STILL-B"}


def test_a_plant_that_began_under_todays_rules_has_none(gearqc, desk, tmp_path):
    desk.plant.part(PART | {"revision": "B"})
    first = desk.plant.revision.id
    desk.post(f"/parts/{first}/go-back", confirmed=True, reason="The customer withdrew B.")
    desk.certified("A")
    assert doubts(gearqc, tmp_path / "data") == {}
