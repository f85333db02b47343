"""The money ledger."""
