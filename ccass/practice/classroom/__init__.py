"""One trainer and many trainees in one process. Each attempt is a market in a file of its own."""
