"""The explorer of the readings: its data, its page, and the script that joins them."""
