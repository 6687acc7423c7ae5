"""What a case costs and earns against its baseline."""
