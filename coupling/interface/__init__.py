"""All that passes between the two models, as GDX-like tables."""
