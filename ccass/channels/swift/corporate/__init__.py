"""The messages of corporate actions: MT565 in, and MT564, MT566 and MT567 out."""
