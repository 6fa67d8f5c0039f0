"""What the API says of the plant."""

from inspect_svc.features.plant.models import Paperwork
from inspect_svc.web.replies import Stored


class PaperworkReply(Stored[Paperwork]):
    """How the plant's documents look, and who may release."""
