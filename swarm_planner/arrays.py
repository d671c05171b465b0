"""Short names for the arrays that pass between modules."""

import numpy as np
from numpy.typing import NDArray

Single = np.float32
Floats = NDArray[np.float64]
Singles = NDArray[np.float32]
Integers = NDArray[np.int64]
Bytes = NDArray[np.uint8]
Flags = NDArray[np.bool_]
