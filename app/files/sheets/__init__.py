"""Plans as spreadsheets, in both directions. Each kind declares its sheets; nothing here knows a kind by name."""
