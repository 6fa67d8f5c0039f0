"""What one running gearqc holds."""

from dataclasses import dataclass, field

from inspect_svc.features.alerts.sender import AlertSender
from inspect_svc.jobs.daily_backups import DailyBackups
from inspect_svc.jobs.runner import JobRunner
from inspect_svc.ledger.store import Store
from inspect_svc.settings import Settings
from inspect_svc.station.benches import Benches
from inspect_svc.sync.link import Link
from inspect_svc.web.certificate import ServerCertificate


@dataclass(frozen=True)
class Service:
    settings: Settings
    store: Store
    benches: Benches
    link: Link | None = None  # on a floor PC
    alert_sender: AlertSender | None = None  # on a server
    jobs: JobRunner = field(default_factory=JobRunner)
    backups: DailyBackups | None = None  # on a server that was given a folder for them
    host: str = "127.0.0.1"  # that it listens on
    certificate: ServerCertificate | None = None  # on a server that speaks TLS itself

    def close(self) -> None:
        if self.backups:
            self.backups.close()
        self.jobs.close()
        self.benches.close()
        if self.link:
            self.link.close()
        if self.alert_sender:
            self.alert_sender.close()
        self.store.close()
