"""What any template may use of this feature."""

from inspect_svc.features.lots.queries import listed_lot
from inspect_svc.web.access import view
from reports import lots as lot_words

GLOBALS = {
    "lot_words": lot_words,
    "with_rows": lambda lots: [(lot, listed_lot(view(), lot.id)) for lot in lots],
}
