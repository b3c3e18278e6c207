"""The flows as Prefect runs them: their forms, events, artifacts and task runners."""
