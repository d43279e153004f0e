"""The web page of a run or an experiment, as a file or served live."""
