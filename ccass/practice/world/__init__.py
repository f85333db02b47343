"""The made-up world around a desk: its clients, its counterparties, HKSCC and the banks."""
