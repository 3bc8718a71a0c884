"""Records and traces as CSV, XLSX or JSON."""
