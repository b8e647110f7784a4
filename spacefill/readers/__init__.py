"""Read factor files, run sheets and designs from the tables in users' files."""
