"""A run in the IAMC format, and as REMIND's .mif file."""
