"""The launcher, the three processes that it runs, and the pipes between them."""
