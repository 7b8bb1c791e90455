"""From an empty install to a first bill run: the guide, the starter book and the templates."""
