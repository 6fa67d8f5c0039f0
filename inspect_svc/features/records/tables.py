"""The caches of rolls and measurements."""

import sqlalchemy as sa

from inspect_svc.ledger.tables import Id, metadata
from tolerances.characteristics import CHARTED

inspections = sa.Table(
    "inspections",
    metadata,
    sa.Column("seq", sa.Integer, primary_key=True, autoincrement=False),
    sa.Column("id", Id, nullable=False),
    sa.Column("at", sa.Text, nullable=False),
    sa.Column("part", sa.Text, nullable=False),
    sa.Column("revision_id", Id),
    sa.Column("feature", sa.Text, nullable=False),
    sa.Column("verdict", sa.Text, nullable=False),
    sa.Column("lot_id", Id),
    sa.Column("piece", sa.Integer),
    sa.Column("cavity", sa.Integer),
    sa.Column("serial", sa.Text),
    sa.Column("station_id", Id),
    sa.Column("master_id", Id),
    sa.Column("gauge_id", Id),
    sa.Column("blocks_id", Id),
    *(sa.Column(name, sa.Double) for name in CHARTED),
    sa.Column("has_reason", sa.Boolean, nullable=False),
    sa.Column("simulated", sa.Boolean, nullable=False),
    sa.Column("filed", sa.Text),  # by this computer's clock; `at` is by the station's
    sa.Column("digest", sa.Text),  # of the readings
    sa.Column("replaces", Id),  # outside a lot
    sa.Column("aside", sa.Text),  # why the record itself shows that it cannot count
    sa.Column("rolled", sa.Boolean),  # or else it is a measurement, and `feature` is its characteristic
    sa.Column("value", sa.Double),  # of a measurement
    sa.Column("shot_id", Id),
    sa.Column("cause", sa.Text),  # of a fail
    sa.Column("reported", sa.Boolean),  # by another tester, with no trace; else empty
    sa.Index("inspections_by_shot", "shot_id", "seq"),
    sa.Index("inspections_by_filing", "filed"),
    sa.Index("inspections_by_digest", "digest", "lot_id", "seq"),
    sa.Index("inspections_by_replaced", "replaces"),
    sa.Index("inspections_by_time", "at", "seq"),
    sa.Index("inspections_by_part", "part", "at", "seq"),
    sa.Index("inspections_by_verdict", "verdict", "at", "seq"),
    sa.Index("inspections_by_part_verdict", "part", "verdict", "at", "seq"),
    sa.Index("inspections_by_station", "station_id", "at", "seq"),
    sa.Index("inspections_by_cavity", "cavity", "at", "seq"),
    sa.Index("inspections_by_revision", "revision_id", "feature", "seq"),
    sa.Index("inspections_by_lot", "lot_id", "seq"),
    sa.Index("inspections_by_serial", "serial"),
)

# The inspections that do not count, and why.
uncounted = sa.Table(
    "uncounted",
    metadata,
    sa.Column("seq", sa.Integer, primary_key=True, autoincrement=False),
    sa.Column("aside", sa.Text, nullable=False),
)
