"""Figures, the report document, drafts, review and exports."""
