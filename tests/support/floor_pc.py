"""A floor PC in the tests' own process."""

from inspect_svc.ledger.store import Store
from inspect_svc.sync.link import Link
from tests.support.plant import Plant
from tests.support.relay import Relay
from tolerances import Record


class FloorPc(Plant):
    def __init__(self, site, url, folder, name):
        self.name, self.actor = name, site.plant.actor
        self.id = site.plant.station(name, remote=True)
        self.store = Store(folder / name, replica=True)
        self.relay = Relay(int(url.rpartition(":")[2]))
        self.link = Link(self.store, self.relay.url, site.plant.token("station", self.id))
        self.set_bench(self.id)

    def roll(self, verdict="pass", **keys):
        return super().roll(verdict, station=self.name, zero=None, **keys)

    def close(self):
        for each in (self.link, self.relay, self.store):
            each.close()


def on_server(site):
    return [entry.doc for entry in site.plant.see(lambda view: view.every(Record))]
