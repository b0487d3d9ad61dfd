"""What several subcommands use: flags, input, output and start-up."""
