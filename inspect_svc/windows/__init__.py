"""What the Windows installer sets up: a service for each role, and the kiosk window. None of it is public."""
