"""Names for the arrays that pass between modules."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Indices = NDArray[np.int64]
Flags = NDArray[np.bool_]
#: Named arrays with a row for each realisation: (runs,) or (runs, width).
Columns = dict[str, np.ndarray]

#: In an array of indices: there is none.
NONE = -1
