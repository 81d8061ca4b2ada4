"""What several topics read from the marts alike."""
