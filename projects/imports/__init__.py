"""Reading the tables that offices send, however they were saved."""
