"""report.html: its page, its tables and its charts."""
