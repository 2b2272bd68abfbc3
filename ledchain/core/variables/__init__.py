"""Variables: what they may hold, the writes that change them, and expressions that read them."""
