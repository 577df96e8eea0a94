"""Each paper's script, which turns stored trials into its tables and figures."""
