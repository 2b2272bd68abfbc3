"""From events to settled values: timeouts, formulas and rules."""
