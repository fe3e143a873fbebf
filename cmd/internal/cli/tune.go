package cli

import "github.com/spf13/cobra"

func tuningCommands(*app) []*cobra.Command { return nil }
