"""The only code that calls CBC or HiGHS."""
