"""Two detectors of a finished study, compared run by run. It reads stored outcomes only."""
