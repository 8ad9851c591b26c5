"""Read back what a figure shows."""

import numpy as np
from matplotlib.text import Text
from mpl_toolkits.mplot3d.art3d import Poly3DCollection


def collection(ax, label):
    return next((one for one in ax.collections if one.get_label() == label), None)


def segments(ax, label):
    lines = collection(ax, label)
    return np.empty((0, 2, 2)) if lines is None else np.array(lines.get_segments())


def points(ax, label):
    marks = collection(ax, label)
    return np.column_stack(marks._offsets3d) if ax.name == "3d" else marks.get_offsets().data


def record_polygons(monkeypatch):
    """Matplotlib has no getter for the corners of polygons in space."""
    original = Poly3DCollection.set_verts

    def set_verts(self, polygons, *args, **kwargs):
        self.polygons = [polygon[:-1] for polygon in polygons]
        original(self, polygons, *args, **kwargs)

    monkeypatch.setattr(Poly3DCollection, "set_verts", set_verts)


def polygons(ax, *labels):
    return [one for label in labels for one in getattr(collection(ax, label), "polygons", [])]


def as_sets(shapes):
    return {frozenset(map(tuple, np.round(shape, 7) + 0.0)) for shape in shapes}


def arrows(ax):
    return np.array([(text.xyann, text.xy) for text in ax.texts if text.arrow_patch])


def note(ax):
    return " ".join(" ".join(text.get_text() for text in ax.texts).split())


def legend(ax):
    return [text.get_text() for text in ax.get_legend().get_texts()]


def row_names(ax):
    return [text.get_text() for text in ax.get_yticklabels()]


def drawn_texts(ax, monkeypatch):
    """Each text that rendering the figure draws, with its box in pixels."""
    seen, original = {}, Text.draw

    def draw(self, renderer):
        original(self, renderer)
        if self.get_visible() and self.get_text():
            seen[id(self)] = (self.get_text(), self.get_window_extent(renderer))

    with monkeypatch.context() as patch:
        patch.setattr(Text, "draw", draw)
        ax.figure.canvas.draw()
    return list(seen.values())
