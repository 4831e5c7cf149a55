"""What the user asked for: scenario keys, their files, and the inputs that they name."""
