"""The stages from a grey image to its ridges, in the order in which `extractor.py` calls them."""
