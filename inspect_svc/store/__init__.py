"""Tables, migrations and the ledger. Everything on record is an entry of the ledger."""
