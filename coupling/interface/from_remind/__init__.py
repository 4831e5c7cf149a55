"""What our REMIND writes down: RMdata_4DT from its solution."""
