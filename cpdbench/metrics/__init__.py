"""From outcomes to estimates with errors: pure functions."""
