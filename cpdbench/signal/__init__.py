"""Mathematics that detectors and filters share. The functions in docs/ are supported."""
