"""The workbooks of frePPLe."""
