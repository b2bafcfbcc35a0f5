"""Running many solves: tasks, workers, the cache and the cost."""
