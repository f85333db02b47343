"""How a process that serves a classroom differs from one that serves a market."""
