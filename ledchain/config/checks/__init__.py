"""What must hold across sections, and advice about what a panel will do."""
