"""The market's rules: plain functions on plain data, with no Django, clock or I/O."""
