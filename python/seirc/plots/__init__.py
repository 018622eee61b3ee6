"""Pictures. Importing any module here imports Matplotlib, so results do it only when asked to plot."""
