"""A paper's tables and figures, from any finished study."""
