"""Step 2: a search picks the way round the obstacles. It is what makes "a path whenever one exists" true."""
