"""The service: its ledger, its features, the live station and the commands."""

from typing import TYPE_CHECKING

from tolerances.exports import on_first_use

__all__ = ["Settings", "create_app", "record_roll"]

if TYPE_CHECKING:
    from inspect_svc.app import create_app
    from inspect_svc.features.records.new_records import record_roll
    from inspect_svc.settings import Settings
else:
    __getattr__ = on_first_use(
        __name__, {"Settings": "settings", "create_app": "app", "record_roll": "features.records.new_records"}
    )
