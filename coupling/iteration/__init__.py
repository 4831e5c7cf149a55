"""The loop that all schemes share, and the state that it hands on."""
