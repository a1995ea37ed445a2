"""What happens with no request: running and sweeping jobs, sending mail, and reminding."""
