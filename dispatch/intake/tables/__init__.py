"""Reading spreadsheets of flights and of requests."""
