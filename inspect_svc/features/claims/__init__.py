"""Whether a release, a shipment or a report is still valid, and all that a fault reaches."""
