package cli

import "github.com/spf13/cobra"

func reviewCommands(*app) []*cobra.Command { return nil }
