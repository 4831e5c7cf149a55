"""report_DIETER, which sets both models' figures side by side as the original does."""
