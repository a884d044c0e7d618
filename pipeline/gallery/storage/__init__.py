"""The SQLite file: its connection, its tables, its rows, and the queries on them."""
