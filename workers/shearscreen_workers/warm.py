"""Importing this readies a process to be a Dask worker: its libraries and compiled code are loaded."""

# ruff: noqa: E402
import gc

gc.disable()  # imports make many objects and little garbage

import distributed  # noqa: F401
import numpy as np

import shearscreen_workers.partitions  # noqa: F401
from shearscreen.acceleration.evaluation import accelerated
from shearscreen.acceleration.kernels import HAS_COMPILER
from shearscreen.profiles.profile import load_profile
from shearscreen.screening.load_index import end_shear

if HAS_COMPILER:
    from shearscreen.acceleration.recordings import keep_recordings

    keep_recordings()
accelerated(np.sqrt, end_shear(load_profile().load_model(), np.array([10_000.0])))
gc.freeze()  # what is here now stays, so the collector need not look at it again
gc.enable()
