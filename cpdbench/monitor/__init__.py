"""What `cpdbench detect` does: one series, many series, or a live stream."""
