"""What the API and the workers share: the tables, every change of a job's state, and the broker."""
