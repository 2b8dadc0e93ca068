"""Reading users' files: bytes, to columns of cells, to series with their times."""
