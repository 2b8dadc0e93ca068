"""From YAML to a validated, expanded experiment."""
