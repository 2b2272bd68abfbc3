"""The control socket, through which `set`, `status` and `watch` reach a running panel."""
