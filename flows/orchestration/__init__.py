"""The flows as Prefect runs them: their server, forms, events, artifacts and task runners."""
