"""Tables of past sales and forecasts, for proposing uncertainty and for backtests."""
