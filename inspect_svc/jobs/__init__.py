"""What runs apart from any request: long work in a process of its own, and backups."""
