"""What comes up: from the solved years to results_DIETER, and on to REMIND's parameters."""
