"""JSON, however it was saved. `requests.read_request` is the way in for every request."""
