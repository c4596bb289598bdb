"""Running notebooks: the paper's figures, sweeps, the app and the site. The CLI calls these."""

TIMEOUT = 600  # seconds for one cell
