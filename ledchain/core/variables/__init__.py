"""Variables: what they may hold, the writes that change them, and the expressions that read them."""
