"""Small tools that every layer uses. They know no model, and import no Django."""
