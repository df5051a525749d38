"""Reading an airport: its terminal, its service codes, when its flights leave."""
