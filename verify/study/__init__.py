"""The one judge of every solver: ladders, norms, expected orders, verdicts and findings."""
