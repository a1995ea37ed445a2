"""The kinds of table that users bring, each read whole. Start here to add one."""
