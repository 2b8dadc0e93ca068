"""An offline detector from another library, as a plain function."""

import ruptures


def kernel_pelt(x, threshold=3.0, kernel="rbf", min_size=5):
    """`threshold` is the penalty per change, which cpdbench calibrates by bisection."""
    search = ruptures.KernelCPD(kernel=kernel, min_size=min_size)
    return search.fit_predict(x, pen=threshold)[:-1]  # its list ends with the series' length
