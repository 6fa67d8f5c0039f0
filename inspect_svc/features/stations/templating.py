"""What any template may use of this feature."""

from inspect_svc.features.stations.queries import can_run

GLOBALS = {"can_run": can_run}
