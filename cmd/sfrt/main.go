// Command sfrt computes the response times of safety functions on industrial wireless networks.
package main

import (
	"os"

	"github.com/sfrt/sfrt/cmd/internal/cli"
)

func main() {
	os.Exit(cli.Run(os.Args[1:], cli.Streams{In: os.Stdin, Out: os.Stdout, Err: os.Stderr}))
}
