"""What users are told about a solution: its evaluation, its route, why not, and the risk check."""
