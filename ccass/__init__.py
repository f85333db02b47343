"""An independent emulator of CCASS, Hong Kong's securities clearing and settlement system."""
