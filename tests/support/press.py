"""A press, with its runs and their shots."""

from itertools import cycle

GOOD, BAD = 0.04, 0.1
CONTROL = {"scheme": "c0", "aql": "10", "every_cavity": True, "check_hours": 4, "customer": "Example Inc."}


class Press:
    """A run, worked through the API."""

    def __init__(self, desk, number="R-1", **keys):
        self.desk, self.number = desk, number
        usual = {"part": "T-1", "press": "Press 4", "mold": "M-1", "resin_lot": "RL-1"}
        self.id = desk.post("/runs", number=number, **usual | keys)["id"]

    def now(self):
        return self.desk.get(f"/runs/{self.id}")

    @property
    def state(self):
        return self.now()["state"]

    def shot(self, *totals, **keys):
        return [self.desk.roll(None, total, run=self.number, **keys) for total in totals or [GOOD] * 4]

    def did(self, kind, **keys):
        return self.desk.post(f"/runs/{self.id}/events", kind=kind, **{"reason": "As noted."} | keys)

    def going(self):
        self.shot()
        self.did("signed_off")
        return self

    def lot(self, number):
        """One that has just been filled, with its sample."""
        lot = self.desk.post(
            "/lots", number=number, run=self.number, size=8, molded_at=str(self.desk.plant.store.now())
        )
        cavities = cycle(lot["document"].get("open_cavities", (1, 2, 3, 4)))
        for _ in range(lot["document"]["plan"]["sample_size"]):
            self.desk.roll(number, cavity=next(cavities))
        return lot["id"]

    def take(self, *cavities, bad=()):
        """Roll these cavities, or else those that are in turn. Give the records."""
        cavities = cavities or self.now()["next_cavities"]
        return [self.shot(BAD if cavity in bad else GOOD, cavity=cavity)[0] for cavity in cavities]
