"""What the wrenches recorded: the database, the export and the report."""
