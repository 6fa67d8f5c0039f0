"""What pages and API routes are built with: roles, forms, downloads, languages and the shared templates."""
