"""Small tools that know nothing of panels: errors, messages, options, time, files and threads."""
