"""A plant with years of records. A few rolls are judged for real, and filed over and over under new ids and lots."""

import hashlib
from dataclasses import replace
from datetime import timedelta
from uuid import uuid4

from inspect_svc.features.lots.actions import LotForm, open_lot
from inspect_svc.features.lots.caches import refresh_lot
from inspect_svc.features.runs.actions import RunEventForm, RunForm, record_run_event, start_run
from inspect_svc.features.runs.queries import active_runs
from inspect_svc.features.suppliers.actions import save_supplier
from inspect_svc.features.suppliers.models import SupplierForm
from inspect_svc.ledger.tables import readings, stamp
from instruments.virtual.gear import MoldedGear
from tests.support.plant import PART, another
from tests.support.rolls import even_roll
from tolerances.rolling.packing import digest, pack

PARTS, SUPPLIERS, SAMPLE, PRESSES, CHECKS = 20, 5, 50, 8, 30
WITH_OWN_READINGS = 100_000  # the ledger verifies up to here; later records share readings, to fill it sooner


class Filler:
    def __init__(self, plant):
        self.plant, self.count, self.now = plant, 0, plant.store.clock() - timedelta(days=700)
        self.traces = [
            even_roll(MoldedGear(32, eccentricity=0.012 + 0.0004 * seed + 0.03 * (seed == 0), seed=seed), 30)
            for seed in range(23)
        ]
        self.packed, self.samples = [pack(trace) for trace in self.traces], []
        for number in range(PARTS):
            plant.part(PART | {"number": f"P-{number}"})
            self.samples.append([plant.roll(trace=trace, part=f"P-{number}") for trace in self.traces])
        for number in range(SUPPLIERS):
            plant.do(save_supplier, SupplierForm(name=f"S-{number}"))

    def fill(self, size):
        while self.count < size:
            with self.plant.store.write(self.plant.actor) as tx:
                for _ in range(min(40, (size - self.count) // SAMPLE)):
                    self._lot(tx, self.count // SAMPLE)

    def _readings(self, which):
        if self.count >= WITH_OWN_READINGS:
            return self.packed[which], hashlib.sha256(uuid4().bytes).hexdigest()
        trace = self.traces[which]
        values = trace.values.copy()
        values[:17] += [0.0001 * ((self.count + 1) >> bit & 1) for bit in range(17)]
        trace = replace(trace, values=values.round(7))
        return pack(trace), digest(trace)

    def _lot(self, tx, number):
        tx.now = self.now = self.now + timedelta(minutes=50)
        whose = {"part": f"P-{number % PARTS}", "supplier": f"S-{number % SUPPLIERS}"}
        # A part's first mold is retired halfway to 100,000, and two others then take turns.
        whose |= {
            "mold": "Old" if number < 1000 else f"M-{number // PARTS % 2}",
            "press": f"Press {number % 7}",
        }
        form = LotForm(number=f"L-{number}", scheme="fixed", size=5000, sample_size=SAMPLE, **whose)
        lot, data = open_lot(tx, form), []
        for piece in range(SAMPLE):
            which = 0 if (number % 9, piece) == (0, 7) else 1 + (piece + number) % 22
            packed, sha256 = self._readings(which)
            place = {"id": uuid4(), "at": self.now + timedelta(minutes=piece), "lot": lot.named}
            place |= {"piece": piece + 1, "cavity": piece % 4 + 1, "readings_sha256": sha256}
            record = self.samples[number % PARTS][which].model_copy(update=place)
            header = {
                "id": record.id,
                "subject": lot.id,
                "at": stamp(tx.now),
                "who": tx.actor.name,
                "why": "",
            }
            entry = tx.append_as(record, header)
            data.append({"seq": entry.seq, "data": packed})
            self.count += 1
        tx.connection.execute(readings.insert(), data)
        refresh_lot(tx, lot.id)

    def start_runs(self):
        """In place of those that are going."""
        plant = self.plant
        for each in plant.see(active_runs):
            plant.do(record_run_event, RunEventForm(kind="ended"), each.run.id)
        for press in range(PRESSES):
            run = plant.do(start_run, RunForm(part=f"P-{press}", press=f"Press {press}", mold="M"))
            for _ in range(4 * CHECKS):
                plant.roll(trace=another(self.traces[1]), run=run.doc.number, part=run.doc.part)
            plant.do(record_run_event, RunEventForm(kind="signed_off"), run.id)
