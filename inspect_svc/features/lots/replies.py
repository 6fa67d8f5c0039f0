"""What the API says of lots."""

from datetime import datetime
from uuid import UUID

from pydantic import Field

from inspect_svc.features.lots.models import Decision, Lot, SupplierValues
from inspect_svc.web.replies import Listing, Reply, Stored
from tolerances.quality.lots import Exclusion
from tolerances.quality.standing import LotState, Obstacle
from tolerances.record import Named
from tolerances.rolling.evaluation import Verdict


class LotRow(Stored[Lot]):
    """A lot as amended, and where it stands."""

    state: LotState = Field(description="Its plan gives accepted and failed. An engineer gives the rulings.")
    holds: bool | None = Field(
        description="False once its release no longer stands; null if it never had one."
    )
    done: int = Field(description="How many pieces of its sample have a verdict.")
    failed: int


class LotList(Listing[LotRow]):
    """A page of lots."""


class DecisionReply(Stored[Decision]):
    """An engineer's ruling on a lot."""


class ExcludedRoll(Reply):
    """A roll or a measurement that does not count toward its lot."""

    id: UUID
    piece: int | None
    feature: str
    cavity: int | None
    verdict: Verdict
    aside: Exclusion | None = Field(description="Why it does not count.")


class LotReply(LotRow):
    """A lot in full. Ship it only if `state` is released and `holds` is true."""

    obstacles: tuple[Obstacle, ...] = Field(description="What stands between it and its release.")
    unheard: list[str] = Field(description="Floor PCs that may hold its rolls.")
    check_due_at: datetime | None = Field(
        description="Since when its run's check is overdue. A release then needs a reason."
    )
    pieces: dict[int, Verdict] = Field(description="Each piece's verdict, by its number.")
    shipments: list[Named]
    unmeasured: list[str] = Field(description="Further characteristics whose samples are not complete.")
    cavities: list[int] = Field(description="Those that gave a piece.")
    set_aside: list[ExcludedRoll]
    superseded: bool = Field(description="Whether its part has a later revision in force.")
    decision: DecisionReply | None
    history: list[str]
    untold: list[str] = Field(
        description="Customers who have its parts or its certificate, and must be told of its trouble."
    )
    changed: int = Field(description="Give this as a decision's `seen`.")


class SupplierValuesReply(Stored[SupplierValues]):
    """What a lot's supplier measured."""
