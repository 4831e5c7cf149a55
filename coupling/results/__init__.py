"""Result tables, and the gaps between the models in them."""
