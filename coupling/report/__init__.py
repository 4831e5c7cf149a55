"""Shows a finished run: a page, pictures, and IAMC files."""
