"""From stored results to tables, text and pictures. Nothing here simulates."""
