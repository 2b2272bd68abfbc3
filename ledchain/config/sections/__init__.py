"""Reading each section of a panel file into its spec."""
