"""One file a job, shared by commands, pages and the API."""
