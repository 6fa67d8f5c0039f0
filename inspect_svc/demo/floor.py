"""The demo plant's people and equipment, and the jobs that they do over and over."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from datetime import datetime, timedelta
from importlib.resources import files
from typing import Any, Concatenate, ParamSpec, TypeVar
from uuid import UUID

from inspect_svc.features.accounts.actions import AccountForm, save_account
from inspect_svc.features.accounts.models import Account
from inspect_svc.features.equipment import actions
from inspect_svc.features.equipment.actions import EquipmentForm, save_equipment
from inspect_svc.features.equipment.models import Equipment
from inspect_svc.features.inspections.roll_setup import Job
from inspect_svc.features.inspections.rolling import inspect
from inspect_svc.features.lots import decisions
from inspect_svc.features.lots.actions import LotForm, open_lot
from inspect_svc.features.lots.counting import lot_tally
from inspect_svc.features.lots.models import Lot
from inspect_svc.features.parts import approvals
from inspect_svc.features.parts.actions import save_draft
from inspect_svc.features.parts.queries import current_revision, revision_of
from inspect_svc.features.plant.actions import local_zone_name, set_plant
from inspect_svc.features.plant.models import PlantForm
from inspect_svc.features.plant.queries import today
from inspect_svc.features.runs.models import Run
from inspect_svc.features.runs.molds import mold_of
from inspect_svc.features.stations import actions as stations_actions
from inspect_svc.features.stations.queries import station_named
from inspect_svc.features.suppliers.actions import save_supplier
from inspect_svc.features.suppliers.models import SupplierForm
from inspect_svc.ledger.entries import Actor, Entry, Writer
from inspect_svc.ledger.store import Store
from inspect_svc.ledger.uploads import Upload
from inspect_svc.station.next_piece import job_for_check, plan_next
from instruments.files.parts import parse_part_file
from instruments.settings import VIRTUAL_PORT, GaugeSettings
from instruments.virtual.gear import MoldedGear
from instruments.virtual.motion import Handling, simulate
from instruments.virtual.samples import bench_zero, sample_gear
from tolerances.errors import InputError
from tolerances.record import Record
from tolerances.units import from_mm

P = ParamSpec("P")
T = TypeVar("T")
Shaping = Callable[[MoldedGear, int], MoldedGear]  # from a usual gear and its cavity

LOGINS = ("admin", "engineer", "operator", "auditor")
STATION = "Virtual bench"
GAUGE = "Indicator G-1"
BLOCKS = "Block set B-1"
PRESS = "Press 4"
SUPPLIER = "Example Molding Co."
OTHER_SUPPLIER = "Sample Plastics Ltd."


class Floor:
    def __init__(self, store: Store) -> None:
        self.store = store
        self.rolls = 0

    def at(self, moment: datetime) -> None:
        self.store.clock = lambda: moment

    def later(self, **delta: float) -> None:
        self.at(self.store.clock() + timedelta(**delta))

    def actor(self, login: str) -> Actor:
        with self.store.read() as view:
            account = view.named(Account, login)
        return Actor(account.subject if account else UUID(int=0), f"Demo {login}", login)

    def do(
        self, login: str, action: Callable[Concatenate[Writer, P], T], *args: P.args, **kwargs: P.kwargs
    ) -> T:
        with self.store.write(self.actor(login)) as tx:
            return action(tx, *args, **kwargs)

    def id_of(self, model: Any, name: str) -> UUID:
        with self.store.read() as view:
            entry = view.named(model, name)
        assert entry is not None
        return entry.subject

    def calibrate(
        self, name: str, days: int, result: str = "in_tolerance", as_found: str = "Within its class."
    ) -> Any:
        with self.store.read() as view:
            day = today(view)
        dates = {"on": day, "due": day + timedelta(days), "by": "Example calibration lab"}
        form = actions.CalibrationForm.model_validate(dates | {"result": result, "as_found": as_found})
        certificate = Upload(
            f"certificate-{day}.txt", f"Simulated certificate of {name}. {as_found}\n".encode()
        )
        return self.do("engineer", actions.calibrate, form, self.id_of(Equipment, name), certificate)

    def set_up(self, passwords: dict[str, str]) -> None:
        self.do(
            "admin",
            set_plant,
            PlantForm(name="Demo Gear Works", address="A simulated plant", timezone=local_zone_name()),
        )
        for login, password in passwords.items():
            form = {"login": login, "name": f"Demo {login}", "role": login, "password": password}
            self.do("admin", save_account, AccountForm.model_validate(form))
        for file in sorted(files(__package__).joinpath("parts").iterdir(), key=str):
            draft = self.do("engineer", save_draft, parse_part_file(file.read_bytes(), file.name))
            self.do("engineer", approvals.approve, approvals.ApprovalForm(confirmed=True), draft.id)
        master = {"kind": "master", "pressure_angle": 20}
        for keys, days in (
            (
                master
                | {
                    "name": "Master 32-64",
                    "units": "in",
                    "teeth": 64,
                    "diametral_pitch": 32,
                    "tooth_thickness": 0.0491,
                },
                730,
            ),
            (master | {"name": "Master 0.8-48", "teeth": 48, "module": 0.8, "tooth_thickness": 1.2566}, 14),
            ({"kind": "gauge", "name": GAUGE, "uncertainty": 0.0015}, 730),
            ({"kind": "blocks", "name": BLOCKS}, 730),
        ):
            self.calibrate(
                self.do("engineer", save_equipment, EquipmentForm.model_validate(keys)).doc.name, days
            )
        connection = GaugeSettings(protocol="mitutoyo-mux", port=VIRTUAL_PORT, units="mm")
        gauge = self.id_of(Equipment, GAUGE)
        station = stations_actions.StationForm(
            name=STATION, gauge_id=gauge, keeps_zero=True, setting_hours=24, connection=connection
        )
        self.do("admin", stations_actions.save_station, station)
        for name in (PRESS, SUPPLIER, OTHER_SUPPLIER):
            self.do("engineer", save_supplier, SupplierForm(name=name, in_house=name == PRESS))

    def set_bench(self, number: str, name: str = "") -> None:
        with self.store.read() as view:
            feature = current_revision(view, number).feature(name)
            station = station_named(view, STATION)
        arbor, stack, step = (
            from_mm(each, feature.units) for each in (6.35, bench_zero(feature) - 6.35, 0.254)
        )
        sizes = {"arbors": (arbor, arbor), "stacks": (stack, stack + step), "readings": (0, step)}
        self.do(
            "operator",
            stations_actions.set_bench,
            stations_actions.SettingForm(part=number, feature=name, blocks=BLOCKS, **sizes),
            station.subject,
        )

    def set_bench_if_possible(self, number: str) -> None:
        # Someone trying the demo may have retired what this needs.
        with suppress(InputError):
            self.set_bench(number)

    def roll(
        self, job: Job, shape: Shaping = lambda gear, cavity: gear, seed: int | None = None
    ) -> Entry[Record]:
        self.rolls += 1
        self.later(minutes=2)
        with self.store.read() as view:
            coming = plan_next(view, job.model_copy(update={"station": STATION}), None)
        gear = shape(
            sample_gear(coming.setup.feature, seed=self.rolls if seed is None else seed),
            coming.job.cavity or 1,
        )
        trace = simulate(gear, Handling(turns=1.02, rest=0, seed=self.rolls), per_tooth=32, encoder=True)
        return inspect(self.store, self.actor("operator"), coming.job, trace, "gauge", "angle-line")

    def lot(
        self, number: str, part: str, supplier: str, shape: Shaping, pieces: int | None = None, **more: Any
    ) -> Entry[Lot]:
        """Open a lot and roll its sample, or some `pieces` of it."""
        keys = {
            "number": number,
            "part": part,
            "supplier": supplier,
            "size": 2400,
            "level": "S-2",
            "aql": "1.5",
        }
        keys |= {"molded_at": self.store.clock() - timedelta(hours=50), "customer": "Example Appliances Inc."}
        keys |= {
            "order": f"PO-{4100 + self.rolls}",
            "resin_lot": f"R-{part[:2]}{self.store.clock():%y%m}",
            "mold": f"M-{part[3:]}",
        }
        lot = self.do("operator", open_lot, LotForm.model_validate(keys | more))
        for feature in lot.doc.features:
            self.set_bench(part, feature)
            for _ in range(pieces or lot.doc.plan.sample_size):
                self.roll(Job(lot=number, feature=feature, marked_start=True, humidity=45), shape)
        self.later(hours=1)
        return lot

    def shot(self, run: Entry[Run], shape: Shaping) -> None:
        """Roll a piece from each open cavity."""
        self.set_bench(run.doc.part)
        with self.store.read() as view:
            job = job_for_check(view, run)
            cavities = mold_of(view, revision_of(view, run.doc.revision_id).part, run.doc.mold).open_cavities
        for _ in cavities:
            self.roll(job, shape)

    def decide(self, lot: Entry[Lot]) -> bool:
        """Decide the lot as its plan says, and tell whether it was released."""
        with self.store.read() as view:
            accepted = lot_tally(view, lot).outcome == "accepted"
        form = (
            decisions.DecisionForm(ruling="released")
            if accepted
            else decisions.DecisionForm(ruling="rejected", reason="The sample fails the plan.")
        )
        self.do("engineer", decisions.decide, form, lot.id)
        return accepted


def shaped(**changes: Any) -> Shaping:
    return lambda gear, cavity: replace(gear, **changes)
