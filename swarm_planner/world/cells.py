"""What the values of an OccupancyGrid mean."""

OCCUPIED, INSCRIBED, LETHAL, UNKNOWN = 65, 99, 100, -1
