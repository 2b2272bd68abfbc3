"""The control socket, through which `set` and `status` reach a running panel."""
