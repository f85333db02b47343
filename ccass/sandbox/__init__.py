"""The demo market and the scenario player."""
