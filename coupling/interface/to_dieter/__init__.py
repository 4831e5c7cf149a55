"""What goes down: from REMIND's solution to RMdata_4DT, and on to each year's case."""
