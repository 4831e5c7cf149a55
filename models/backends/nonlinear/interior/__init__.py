"""An interior-point method for large models that are solved again and again."""
