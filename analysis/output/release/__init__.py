"""Statistical disclosure control: what may leave the data room."""
