"""Grow a large boundary as two halves, which two threads can do at once.

With one more ray r, a cone keeps the facets whose normals have w · r > 0; with -r it keeps the
others. Each half closes with a *seam* of simplices that hold its ray, one on each ridge between
the two kinds. `gathering` drops the seams, and links the simplices behind them. Whether and where
a boundary is halved depends on the data alone.
"""

import numpy as np

from .growth import SPARES, Growth

_MOST_CORNERS = 10  # With more, a seam is nearly as large as the half that it saves.
_LEAST_ROOM = 1 << 13  # A smaller half is grown before a second thread has paid for itself.
_MOST_ROOM = 1 << 19  # That is reserved at first.
_MOST_OWNERS = 512


def is_worth_halving(growth: Growth) -> bool:
    """Ties rule it out, as the halves could cut a face that they share in different ways."""
    size = growth.simplices.corners.shape[1]
    is_large = _room(growth) >= _LEAST_ROOM
    return is_large and size <= _MOST_CORNERS and not growth.points.close_calls[0]


def halves(growth: Growth) -> list[Growth]:
    """Cut the normals that own waiting units in the middle, across their widest spread."""
    owners = growth.owners()
    normals = growth.simplices.normals[owners[:: 1 + len(owners) // _MOST_OWNERS]]
    spread = normals - normals.mean(axis=0)
    across = np.linalg.eigh(np.einsum("ij,ik->jk", spread, spread))[1][:, -1]
    heights = np.sort(np.einsum("ij,j->i", normals, across))
    # Not the median itself, as the ray would tie with that simplex.
    middle = heights[len(heights) // 3 : len(heights) - len(heights) // 3].mean()
    ray = across - middle * growth.points.centre[0]
    ray /= np.abs(ray).max()
    generators = growth.points.generators
    generators[-SPARES:] = ray, -ray
    room = min(_room(growth), _MOST_ROOM)
    return [growth.with_ray(spare, room) for spare in range(len(generators))[-SPARES:]]


def _room(growth: Growth) -> int:
    """A generous guess at a half's simplices. A further corner makes four times as many a unit."""
    return growth.waiting * 4 ** growth.simplices.corners.shape[1] // 128
