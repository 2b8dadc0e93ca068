"""A study's folder: finished blocks, results and the manifest."""
