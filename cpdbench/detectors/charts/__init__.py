"""Control charts: a recursion over standardised values, a file each."""
