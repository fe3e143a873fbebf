package cli

import "github.com/spf13/cobra"

func editorCommands(*app) []*cobra.Command { return nil }
