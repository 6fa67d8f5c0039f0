"""A server with two floor PCs."""

from contextlib import closing
from unittest.mock import patch
from uuid import uuid4

from inspect_svc.jobs.backups import restore
from inspect_svc.ledger.archive import write_backup
from tests.support.desk import Desk
from tests.support.floor_pc import FloorPc
from tests.support.plant import another, trace_that


class Works:
    """A server with floor PCs, which can go back to a backup."""

    def __init__(self, site, new_site, folder, stack):
        self.plant, self.new_site, self.folder, self.stack = site.plant, new_site, folder, stack
        self.plant.account("operator", badge="B-77", pin="2468")
        url = stack.enter_context(site.served())
        self.desk = Desk(site)
        self.pcs = [
            stack.enter_context(closing(FloorPc(site, url, folder, name))) for name in ("East", "West")
        ]

    def sync(self):
        for pc in self.pcs * 2:
            pc.link.sync()

    def back_up(self):
        self.backup = self.folder / f"{uuid4()}.zip"
        write_backup(self.plant.store.engine, self.plant.store.folder, self.backup)

    def restore(self):
        with patch("inspect_svc.clock.now", self.plant.store.clock):
            restore(self.backup, folder := self.folder / str(uuid4()))
            site = self.new_site(folder)
        site.plant, self.plant.store = self.plant, site.service.store
        port = int(self.stack.enter_context(site.served()).rpartition(":")[2])
        self.desk = Desk(site)
        for pc in self.pcs:
            # The old server still answers, so its connection is cut first.
            mode, pc.relay.mode, pc.relay.port = pc.relay.mode, "cut", port
            pc.link.sync()
            pc.relay.mode = mode

    def waiting(self):
        return [each["document"] for each in self.desk.get("/deliveries")["items"]]


def check(pc, run, verdict="pass", part="T-1"):
    return pc.roll(verdict, trace=another(trace_that(verdict)), run=run, part=part)
