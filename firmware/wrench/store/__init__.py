"""Everything that the wrench keeps: the log, the jobs, and small named files."""
