"""What a heading, a label or a remark says."""
