"""What every request passes: access, guards, monitoring, downloads and the server."""
