"""The ledger's page, its verification, and audit packs."""
