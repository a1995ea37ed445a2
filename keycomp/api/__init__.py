"""The API under /api/v1/. It calls the same actions and access rules as the pages."""
