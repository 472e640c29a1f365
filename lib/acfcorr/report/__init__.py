"""Turn results into text, tables and curves with units. This uses no toolkit."""
