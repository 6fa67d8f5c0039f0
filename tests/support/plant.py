"""A small plant for tests, set up through the real actions."""

from dataclasses import replace
from datetime import timedelta
from functools import cache
from itertools import count
from uuid import uuid4

import numpy as np

from inspect_svc.features.accounts.actions import AccountForm, issue_token, save_account
from inspect_svc.features.accounts.models import TokenForm
from inspect_svc.features.equipment import actions
from inspect_svc.features.equipment.actions import EquipmentForm, save_equipment
from inspect_svc.features.inspections.roll_setup import Job
from inspect_svc.features.inspections.rolling import inspect
from inspect_svc.features.lots import decisions
from inspect_svc.features.lots.actions import LotForm, open_lot
from inspect_svc.features.lots.counting import lot_tally
from inspect_svc.features.lots.queries import lot_of
from inspect_svc.features.parts import approvals
from inspect_svc.features.parts.actions import save_draft
from inspect_svc.features.plant.actions import set_plant
from inspect_svc.features.plant.models import PlantForm
from inspect_svc.features.plant.queries import today
from inspect_svc.features.stations import actions as stations_actions
from inspect_svc.features.suppliers.actions import save_supplier
from inspect_svc.features.suppliers.models import SupplierForm
from inspect_svc.ledger.entries import Actor
from inspect_svc.ledger.uploads import Upload
from instruments.virtual.gear import MoldedGear
from tests.support.rolls import even_roll, part_data
from tolerances.part import parse_part

PASSWORD = "correct horse battery"
_ROLLS = count()
ZERO = 40.0  # mm: 32 and 48 teeth of module 1
PART = part_data(total_composite=0.08, tooth_to_tooth=0.03, testing_radius={"min": 15.92, "max": 16.08})
PART |= {
    "revision": "A",
    "mold": {"cavities": 4, "gates": 3},
    "material": {"name": "acetal", "expansion": 110},
}


BORE = {"name": "Bore", "min": 6.0, "max": 6.05, "balloon": 3}
WEIGHT = {"name": "Weight", "kind": "mass", "min": 2.4, "sample_size": 1}
FLASH = {"name": "No flash", "kind": "attribute", "defects": ["flash", "short shot"]}
WHOLE_DRAWING = PART | {"revision": "B", "characteristic": [BORE, WEIGHT, FLASH]}


@cache
def trace_that(verdict):
    gear = MoldedGear(32, eccentricity=0.045 if verdict == "fail" else 0.015)
    return even_roll(gear, turns=0.6 if verdict == "invalid" else 1)


def another(trace):
    """The same values, but not the same readings."""
    return replace(trace, times=np.arange(len(trace)) + float(next(_ROLLS)))


class Plant:
    """One approved part, a master, a gauge, blocks and a supplier."""

    def __init__(self, store):
        self.store, self.actor = store, Actor(uuid4(), "Test engineer", "engineer")
        self.do(set_plant, PlantForm(name="Test Works", timezone="America/Chicago"))
        self.revision = self.part(PART)
        teeth = {"teeth": 48, "module": 1, "pressure_angle": 20, "tooth_thickness": 1.5708}
        self.master = self.equipment("master", "M-48", **teeth)
        self.gauge, self.blocks = self.equipment("gauge", "G-1"), self.equipment("blocks", "B-1")
        self.supplier = self.do(save_supplier, SupplierForm(name="Acme")).subject

    def do(self, action, *args):
        with self.store.write(self.actor) as tx:
            return action(tx, *args)

    def see(self, action, *args):
        with self.store.read() as view:
            return action(view, *args)

    def later(self, **delta):
        clock = self.store.clock
        self.store.clock = lambda: clock() + timedelta(**delta)

    def part(self, data):
        draft = self.do(save_draft, parse_part(data))
        return self.do(approvals.approve, approvals.ApprovalForm(confirmed=True), draft.id)

    def equipment(self, kind, name, **keys):
        subject = self.do(save_equipment, EquipmentForm(kind=kind, name=name, **keys)).subject
        # Not today: a clock that is set back past midnight would then find it uncalibrated.
        self.calibrate(subject, days=367, ago=2)
        return subject

    def calibrate(self, equipment, result="in_tolerance", days=365, ago=0):
        day = self.see(today) - timedelta(ago)
        form = actions.CalibrationForm(on=day, due=day + timedelta(days), by="Test lab", result=result)
        return self.do(actions.calibrate, form, equipment, Upload("certificate.html", b"<script>1</script>"))

    def account(self, role, **keys):
        form = AccountForm(
            **{"login": role, "name": f"Test {role}", "role": role, "password": PASSWORD} | keys
        )
        return self.do(save_account, form)

    def token(self, role, station_id=None):
        return self.do(issue_token, TokenForm(name=f"{role} token", role=role, station_id=station_id))[1]

    def station(self, name="Bench 1", protocol="angle-line", port="virtual", **keys):
        connection = {"protocol": protocol, "port": port, "units": "mm"} if port else None
        form = stations_actions.StationForm(
            **{"name": name, "gauge_id": self.gauge, "connection": connection} | keys
        )
        return self.do(stations_actions.save_station, form).subject

    def set_bench(self, station, part="T-1", readings=(0, 0.5)):
        form = stations_actions.SettingForm(
            part=part, blocks="B-1", arbors=(10, 10), stacks=(ZERO - 10, ZERO - 9.5), readings=readings
        )
        return self.do(stations_actions.set_bench, form, station)

    def lot(self, number="L-1", **keys):
        usual = {
            "number": number,
            "part": "T-1",
            "size": 500,
            "supplier": "Acme",
            "scheme": "fixed",
            "sample_size": 3,
        }
        return self.do(open_lot, LotForm(**usual | keys))

    def roll(self, verdict="pass", trace=None, **keys):
        job = Job(
            **{"gauge": "G-1", "zero": ZERO}
            | ({} if {"lot", "study"} & set(keys) else {"part": "T-1"})
            | keys
        )
        if trace is None:
            trace = another(trace_that(verdict)) if job.lot else trace_that(verdict)
        return inspect(self.store, self.actor, job, trace, "api").doc

    def rolled_lot(self, number="L-1", verdicts=("pass", "pass", "pass"), **keys):
        lot = self.lot(number, **keys)
        for piece, verdict in enumerate(verdicts):
            self.roll(verdict, lot=number, cavity=piece % 4 + 1)
        return lot

    def tally(self, lot):
        return self.see(lambda view: lot_tally(view, lot_of(view, lot.id)))

    def decide(self, lot, ruling="released", **keys):
        return self.do(decisions.decide, decisions.DecisionForm(ruling=ruling, **keys), lot.id)
