"""What is stored about alerts."""

from inspect_svc.ledger.kinds import stored_as
from tolerances.model import Model


@stored_as("alert_setup", edited=True)
class AlertSetup(Model):
    """Which alerts go where. The addresses' secrets are kept outside the ledger."""

    kinds: tuple[str, ...]
    destinations: tuple[str, ...]
