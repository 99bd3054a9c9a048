"""The processes that run jobs. They import `app`, never the reverse."""
