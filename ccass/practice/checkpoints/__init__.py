"""Keep a made-up market as it is, and return to it later."""
