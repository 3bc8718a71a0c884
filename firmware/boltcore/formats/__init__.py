"""What is stored and sent: jobs, records, the log and the protocol."""
