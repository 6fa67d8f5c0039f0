"""A plant worked through its API and read from its pages and PDFs, as its users do."""

import base64
import html
import re
from datetime import timedelta
from itertools import count

import numpy as np

from inspect_svc.features.plant.queries import today
from tests.support.plant import ZERO
from tests.support.reference import pages_of

_GEARS = count(1)


def readings(total=0.04, size=0.0):
    """A gear whose total composite error is `total` to within 1 µm, and whose mean reading is `size`."""
    angles = np.arange(640) * 360 / 640
    values = np.cos(np.radians(angles - next(_GEARS) * 7.3)) + 0.15 * np.sin(np.radians(32 * angles))
    values = size + (values - values.mean()) * total / np.ptp(values)
    return {"units": "mm", "angles": angles.tolist(), "values": values.round(4).tolist()}


def trace_file(total=0.04):
    found = readings(total)
    return "angle,reading (mm)\n" + "".join(
        f"{a},{v}\n" for a, v in zip(found["angles"], found["values"], strict=True)
    )


def file_of(content, name="sheet.csv"):
    return {
        "name": name,
        "base64": base64.b64encode(content.encode() if isinstance(content, str) else content).decode(),
    }


class Desk:
    def __init__(self, site):
        self.site, self.plant = site, site.plant
        self.api, self.web = site.with_token(site.plant.token("admin")), site.signed_in("admin")

    def send(self, path, /, **body):
        return self.api.post(f"/api/v1{path}", json=body)

    def post(self, path, /, **body):
        reply = self.send(path, **body)
        assert reply.status_code == 200, reply.text
        return reply.json

    def refusal(self, path, /, **body):
        reply = self.send(path, **body)
        assert reply.status_code in (404, 409, 422), reply.text
        return reply.json["error"]["message"]

    def get(self, path, /, **query):
        reply = self.api.get(f"/api/v1{path}", query_string=query)
        assert reply.status_code == 200, reply.text
        return reply.json if reply.is_json else reply.data

    def page(self, path):
        reply = self.web.get(path, follow_redirects=True)
        assert reply.status_code == 200
        return " ".join(html.unescape(re.sub(r"<[^>]+>", " ", reply.text)).split())

    def lot(self, number, totals=(), **keys):
        usual = {"part": "T-1", "size": 500, "supplier": "Acme", "scheme": "fixed", "sample_size": 3}
        lot = self.post("/lots", number=number, **usual | keys)["id"]
        for place, total in enumerate(totals):
            self.roll(number, total, cavity=place % 4 + 1)
        return lot

    def job(self, lot, total=0.04, size=0.0, **keys):
        subject = {"lot": lot} if lot else {"part": "T-1"}
        return subject | {"gauge": "G-1", "zero": ZERO, "trace": readings(total, size)} | keys

    def roll(self, lot, total=0.04, size=0.0, **keys):
        return self.post("/inspections", **self.job(lot, total, size, **keys))

    def measure(self, lot, characteristic, value=None, **keys):
        found = {"value": value, "gauge": "G-1"} if isinstance(value, float | int) else {}
        return self.post("/measurements", lot=lot, characteristic=characteristic, **found | keys)

    def release(self, lot, **keys):
        return self.post(f"/lots/{lot}/decision", ruling="released", **keys)

    def calibrate(self, equipment, result="in_tolerance", ago=0, lasts=365):
        on = self.plant.see(today) - timedelta(ago)
        dates = {"on": str(on), "due": str(on + timedelta(lasts))}
        return self.post(f"/equipment/{equipment}/calibrations", by="Lab", result=result, **dates)["id"]

    def issue(self, subject, kind="certificate", **keys):
        """The report's text. Its number is kept in `number`."""
        self.number = self.post("/reports", kind=kind, of=subject, **keys)["document"]["number"]
        return " ".join(" ".join(pages_of(self.get(f"/reports/{self.number}"))).split())

    def certified(self, number, totals=(0.04, 0.04, 0.04), **keys):
        lot = self.lot(number, totals, **keys)
        self.release(lot)
        self.issue(lot)
        return lot

    def charted(self, revision=None, **query):
        return self.get(f"/parts/{revision or self.plant.revision.id}/process", **query)["values"]

    def standing(self, number=None):
        """Why a report no longer holds, in one text; that of the last one issued, unless another is named."""
        found = self.get(f"/reports/{number or self.number}/standing")
        assert found["holds"] == (not found["reasons"])
        return " ".join(found["reasons"])

    def ship(self, number, lot, quantity=100, customer="Motors", **keys):
        lots = [{"lot": lot, "quantity": quantity}]
        return self.post("/shipments", number=number, customer=customer, lots=lots, **keys)["id"]

    def put(self, path, /, **body):
        return self.api.put(f"/api/v1{path}", json=body)
