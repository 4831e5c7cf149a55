"""Starts, stores and resumes one run."""
