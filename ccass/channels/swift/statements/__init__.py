"""The day end's statements: of holdings (MT535), transactions (MT536) and the pending (MT537)."""
