//go:build linux || darwin

package cli

import (
	"cmp"
	"io/fs"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"

	"golang.org/x/sys/unix"
)

// canSwap reports whether a new file could stand in for the old one: that has no second name, and no access list
// or other attribute.
func canSwap(path string, old fs.FileInfo) bool {
	return old.Sys().(*syscall.Stat_t).Nlink == 1 && !hasAttributes(path)
}

// hasAttributes leaves out those that the system gives to every new file.
func hasAttributes(path string) bool {
	names := make([]byte, 64<<10)
	size, err := unix.Listxattr(path, names)
	if err != nil {
		return false
	}
	for name := range strings.SplitSeq(string(names[:size]), "\x00") {
		if name != "" && name != "security.selinux" && name != "com.apple.provenance" {
			return true
		}
	}
	return false
}

// inherit gives a new file the owner, group and mode of the old one, and reports whether it is now its like.
func inherit(file *os.File, old fs.FileInfo) bool {
	owner := old.Sys().(*syscall.Stat_t)
	if file.Chown(int(owner.Uid), int(owner.Gid)) != nil {
		return false
	}
	return file.Chmod(old.Mode()) == nil && !hasAttributes(file.Name())
}

// isDescriptor reports whether a path, whose folder has no links in it, names an open file, as /dev/fd/3 does.
func isDescriptor(path string) bool {
	folder := filepath.Dir(path)
	return folder == "/dev/fd" || strings.HasPrefix(folder, "/proc/") && filepath.Base(folder) == "fd"
}

// writeDescriptor goes on where an open file stands, so that what it holds already stays.
func writeDescriptor(path string, data []byte) error {
	file, err := openDescriptor(path)
	if err != nil {
		return err
	}
	_, err = file.Write(data)
	return cmp.Or(err, file.Close())
}

func openDescriptor(path string) (*os.File, error) {
	own := strings.HasPrefix(path, "/dev/fd/") || strings.HasPrefix(path, "/proc/"+strconv.Itoa(os.Getpid())+"/")
	number, err := strconv.Atoi(filepath.Base(path))
	if err != nil || !own {
		return os.OpenFile(path, os.O_WRONLY|os.O_APPEND, 0)
	}
	duplicate, err := unix.Dup(number)
	if err != nil {
		return nil, err
	}
	return os.NewFile(uintptr(duplicate), path), nil
}
