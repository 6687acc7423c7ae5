"""Export one case for other tools: as an IDF, as FMUs or as a TRNSYS deck."""
