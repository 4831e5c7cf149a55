"""Tools for users of the original: the drop-in, export, comparison and the table of equations."""
