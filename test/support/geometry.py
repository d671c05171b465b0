"""The tests' own view of a world, on shapely. It shares no code with the planner."""

import numpy as np
import shapely


class Checker:
    """Blocked cells (row 0 at the bottom), circles, or both."""

    def __init__(self, blocked=None, resolution=1.0, origin=(0.0, 0.0, 0.0), circles=()):
        self.blocked, self.resolution, self.origin = blocked, resolution, origin
        self.circles = np.reshape(circles, (-1, 3)).astype(float)
        rows, columns = np.nonzero(blocked) if blocked is not None else (np.empty(0), np.empty(0))
        self._squares = shapely.STRtree(shapely.box(columns, rows, columns + 1, rows + 1))

    def to_cells(self, points):
        turned = (np.asarray(points, float) @ [1, 1j] - complex(*self.origin[:2])) * np.exp(-1j * self.origin[2])
        return np.stack([turned.real, turned.imag], axis=-1) / self.resolution

    def to_metres(self, cells):
        placed = np.asarray(cells, float) @ [1, 1j] * self.resolution * np.exp(1j * self.origin[2])
        return np.stack([placed.real, placed.imag], axis=-1) + self.origin[:2]

    def distances_to_squares(self, points):
        """For each segment, the distance to the nearest blocked square."""
        segments = _segments(self.to_cells(points))
        if not len(self._squares):
            return np.full(len(segments), np.inf)
        return self._squares.query_nearest(segments, return_distance=True, all_matches=False)[1] * self.resolution

    def distances_to_circles(self, points):
        """For each segment, the distance to the nearest rim; negative inside."""
        gaps = shapely.distance(_segments(points)[:, None], shapely.points(self.circles[:, :2])) - self.circles[:, 2]
        return gaps.min(axis=1, initial=np.inf)

    def distances(self, points):
        return np.minimum(self.distances_to_squares(points), self.distances_to_circles(points))

    def clearance(self, points):
        return float(self.distances(points).min())

    def distance_to_shapes(self, rings):
        """The least distance from some filled polygons to a square or a circle."""
        gaps = shapely.distance(shapely.polygons(rings)[:, None], shapely.points(self.circles[:, :2]))
        nearest = (gaps - self.circles[:, 2]).min(initial=np.inf)
        if len(self._squares):
            found = self._squares.query_nearest(shapely.polygons(self.to_cells(rings)), return_distance=True)[1]
            nearest = min(nearest, found.min() * self.resolution)
        return float(nearest)

    def on_map(self, points):
        cells = self.to_cells(points)
        return self.blocked is None or bool(((cells >= -1e-9) & (cells < self.blocked.shape[::-1])).all())

    def is_clear(self, points, radius=0.0):
        clearance = self.clearance(points)
        return self.on_map(points) and clearance > 0 and clearance >= radius - 1e-8


def steps(points):
    return np.hypot(*np.diff(points, axis=0).T)


def _segments(points):
    points = np.reshape(points, (-1, 2))
    if len(points) == 1:
        return shapely.points(points)
    return shapely.linestrings(np.stack([points[:-1], points[1:]], axis=1))
