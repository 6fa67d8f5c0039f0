"""What one running gearqc holds."""

from dataclasses import dataclass, field

from inspect_svc.features.alerts.sender import Courier
from inspect_svc.jobs.runner import Errands
from inspect_svc.ledger.store import Store
from inspect_svc.settings import Settings
from inspect_svc.station.benches import Benches
from inspect_svc.sync.link import Link


@dataclass(frozen=True)
class Service:
    settings: Settings
    store: Store
    benches: Benches
    link: Link | None = None  # on a floor PC
    courier: Courier | None = None  # on a server
    errands: Errands = field(default_factory=Errands)

    def close(self) -> None:
        self.errands.close()
        self.benches.close()
        if self.link:
            self.link.close()
        if self.courier:
            self.courier.close()
        self.store.close()
