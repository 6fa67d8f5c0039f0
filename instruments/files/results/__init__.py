"""Results that other instruments and people wrote down. Each format becomes a table, and each table its series."""
