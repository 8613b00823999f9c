//go:build !linux && !darwin

package cli

import (
	"errors"
	"io/fs"
	"os"
)

// Here a new file would lose the old one's access list and hard links, so a file that exists is always overwritten.

func canSwap(string, fs.FileInfo) bool   { return false }
func inherit(*os.File, fs.FileInfo) bool { return false }

func isDescriptor(string) bool             { return false }
func writeDescriptor(string, []byte) error { return errors.ErrUnsupported }
