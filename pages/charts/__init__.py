"""Pictures as plain values, for a view to put on the screen. Nothing here imports Streamlit."""
