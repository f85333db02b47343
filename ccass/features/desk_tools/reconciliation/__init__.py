"""Compare a firm's own books with CCASS, and find the likely cause of each difference."""
