"""The symbols and technology names that both sides know, and look-ups in them."""
