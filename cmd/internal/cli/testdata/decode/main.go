// Command decode only decodes a TOML file. It is the yardstick of sfrt's start-up.
package main

import (
	"log"
	"os"

	"github.com/BurntSushi/toml"
)

func main() {
	var decoded map[string]any
	if _, err := toml.DecodeFile(os.Args[1], &decoded); err != nil {
		log.Fatal(err)
	}
}
