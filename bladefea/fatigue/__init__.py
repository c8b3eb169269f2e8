"""S-N curves, load spectra and Miner's sum."""
