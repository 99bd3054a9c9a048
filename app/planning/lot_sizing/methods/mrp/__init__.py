"""Material requirements planning with finite loading: the plan that a well-tuned ERP would give, as a baseline.

It uses no solver and no random choice, and never revises an order to make room for a later one.
"""
