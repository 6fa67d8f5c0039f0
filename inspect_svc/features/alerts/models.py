"""What is stored about alerts."""

from tolerances.model import Model


class AlertSetup(Model):
    """Which alerts go where. The addresses' secrets are kept outside the ledger."""

    kinds: tuple[str, ...]
    destinations: tuple[str, ...]
