"""The edges group: indentation of the edges and the tip by local ice pressure."""
