"""Pictures of arrays and labels. Importing any module here imports Matplotlib, so it is done on first use."""
