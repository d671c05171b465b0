"""Why a request was refused. Nothing here runs for one that succeeds. Start at `sentences.py`."""
