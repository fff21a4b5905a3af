"""The command timewarp-load, which reads a file as people save it into a table."""
