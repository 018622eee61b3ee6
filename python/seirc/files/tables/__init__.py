"""The one way from a file or a DataFrame to a table: `sheets` opens it, `finding` locates it, and `table` holds it."""
