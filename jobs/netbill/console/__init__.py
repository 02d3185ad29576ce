"""The web console: pages and forms over the functions that the command line calls. It keeps no state of its own."""
