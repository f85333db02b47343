"""The arithmetic of corporate actions, which the runs and the forecast share (section 8)."""
