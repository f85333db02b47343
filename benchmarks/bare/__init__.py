"""The product, with one more route: the least that a route which writes could do."""
