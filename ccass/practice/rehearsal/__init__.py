"""Play one firm's own business under two rule books, and compare what happens."""
