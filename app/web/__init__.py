"""The planner's page, and the HTML report that shares its charts."""
