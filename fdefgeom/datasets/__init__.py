"""The paper's tables, and seeded random samples."""

from .generated import density_sample, firms, random_sample
from .paper import china_985, table1a, table1b

__all__ = ["china_985", "density_sample", "firms", "random_sample", "table1a", "table1b"]
