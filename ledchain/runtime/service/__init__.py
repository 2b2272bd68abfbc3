"""What `run` and `sim` put round a panel: reloading and systemd."""
