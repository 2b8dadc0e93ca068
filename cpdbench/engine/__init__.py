"""Planning, random streams, calibration, training and workers. It knows no method by name."""
