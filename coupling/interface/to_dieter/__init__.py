"""What goes down: from RMdata_4DT to each year's case."""
