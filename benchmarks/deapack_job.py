"""Time deapack's radial scores. It runs in deapack's own environment, in a scratch folder."""

import time

import numpy as np
import pandas as pd
from deapack import CCR, DEAData

units = pd.read_csv("units.csv")
columns = {
    role: [c for c in units if c[0] == letter] for role, letter in (("in", "x"), ("out", "y"))
}
data = DEAData.from_frame(units, dmu=units.columns[0], inputs=columns["in"], outputs=columns["out"])
began = time.perf_counter()
result = CCR(orientation="input", compute_slacks=False).fit(data)
seconds = time.perf_counter() - began
np.savez("answer.npz", seconds=seconds, scores=result.summary()["efficiency"].to_numpy(float))
