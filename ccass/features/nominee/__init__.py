"""Nominee services: corporate actions, from announcement to payment (section 8)."""
