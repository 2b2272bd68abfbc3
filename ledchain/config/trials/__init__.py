"""What is tried on a table as it is read: spare runs of plugins, and proofs about logic."""
