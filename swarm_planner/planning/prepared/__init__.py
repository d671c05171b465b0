"""Step 1, once for each world and robot: the distance field, the layers of cost, and the search's graph."""
