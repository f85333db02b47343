"""A settlement desk's own tools, which CCASS lacks: reconciliation, fails, and the debrief."""
