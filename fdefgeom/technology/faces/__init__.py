"""The list of maximal efficient faces, arranged for those who search it."""

from .holders import Holders
from .table import FaceTable

__all__ = ["FaceTable", "Holders"]
