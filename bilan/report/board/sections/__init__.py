"""The sections of a closing's report. Each is a function of the stored run."""
