package cli

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
)

// isFile reports whether a stream is open on the file that a path names.
func isFile(stream any, path string) bool {
	file, ok := stream.(*os.File)
	if !ok {
		return false
	}
	open, err := file.Stat()
	if err != nil {
		return false
	}
	named, err := os.Stat(path)
	return err == nil && os.SameFile(open, named)
}

// destination is the value of -o, or "-" where that is another name of standard output, such as /dev/stdout.
func (s Streams) destination(path string) string {
	if isFile(s.Out, path) {
		return "-"
	}
	return path
}

// save writes a file, or standard output for "-".
func (s Streams) save(path string, data []byte) error {
	var err error
	switch {
	case s.destination(path) == "-":
		_, err = s.Out.Write(data)
	case isFile(s.Err, path):
		_, err = s.Err.Write(data)
	default:
		err = writeFile(path, data)
	}
	if err != nil {
		return fmt.Errorf("cannot write %s: %w", path, cause(err))
	}
	return nil
}

// writeFile changes a file's content and nothing else about it, and leaves it as it was if the disk is full.
// A device, a pipe or an open descriptor is written directly.
func writeFile(path string, data []byte) error {
	target, err := followLinks(path)
	if err != nil {
		return err
	}
	if isDescriptor(target) {
		return writeDescriptor(target, data)
	}
	old, err := os.Stat(target)
	if errors.Is(err, fs.ErrNotExist) {
		return swapIn(target, data, nil)
	}
	if err != nil {
		return err
	}
	if !old.Mode().IsRegular() {
		return os.WriteFile(target, data, 0o666)
	}
	// Opening it first refuses a file that is protected against writing, which a rename would replace.
	file, err := os.OpenFile(target, os.O_WRONLY, 0)
	if err != nil {
		return err
	}
	err = errCannotSwap
	if canSwap(target, old) {
		err = swapIn(target, data, old)
	}
	if errors.Is(err, errCannotSwap) {
		err = overwrite(file, old.Size(), data)
	}
	return cmp.Or(err, file.Close())
}

// followLinks gives the path that some symbolic links lead to, whether or not a file is there yet.
func followLinks(path string) (string, error) {
	const maxLinks = 40
	for range maxLinks {
		folder, name := filepath.Split(path)
		folder, err := filepath.EvalSymlinks(cmp.Or(folder, "."))
		if err != nil {
			return "", err
		}
		path = filepath.Join(folder, name)
		target, err := os.Readlink(path)
		if err != nil || isDescriptor(path) {
			return path, nil
		}
		path = target
		if !filepath.IsAbs(target) {
			// Join would drop "link/..", which leads elsewhere.
			path = folder + string(filepath.Separator) + target
		}
	}
	return "", errors.New("its symbolic links go round in a circle")
}

var errCannotSwap = errors.New("a new file cannot take the old one's place")

// temporaryBeside is a fresh name in the folder of a path.
func temporaryBeside(path string) string {
	return filepath.Join(filepath.Dir(path), fmt.Sprintf(".sfrt-%016x.tmp", rand.Uint64()))
}

// swapIn writes a new file beside the old one, if there is one, and then renames it. No reader sees half of it.
func swapIn(path string, data []byte, old fs.FileInfo) error {
	// refused is for what only a swap needs: a folder that takes new files, the right to give one away, a rename.
	refused := func(err error) error {
		if old != nil {
			return errCannotSwap
		}
		return err
	}
	mode := fs.FileMode(0o666)
	if old != nil {
		mode = 0o600 // until it has the old one's owner and mode
	}
	temporary := temporaryBeside(path)
	file, err := os.OpenFile(temporary, os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
	if err != nil {
		return refused(err)
	}
	defer os.Remove(temporary)
	defer file.Close()
	if _, err := file.Write(data); err != nil {
		return err
	}
	if old != nil && !inherit(file, old) {
		return errCannotSwap
	}
	if err := cmp.Or(file.Sync(), file.Close()); err != nil {
		return err
	}
	if err := os.Rename(temporary, path); err != nil {
		return refused(errors.Unwrap(err))
	}
	return nil
}

// overwrite writes into the file itself. What goes beyond its old end is written first, so that a full disk
// shows before any old byte has changed.
func overwrite(file *os.File, oldSize int64, data []byte) error {
	overlap := min(oldSize, int64(len(data)))
	_, err := file.WriteAt(data[overlap:], overlap)
	if err := cmp.Or(err, file.Sync()); err != nil {
		return cmp.Or(file.Truncate(oldSize), err)
	}
	if _, err := file.WriteAt(data[:overlap], 0); err != nil {
		return fmt.Errorf("%v; it is partly overwritten", cause(err))
	}
	return cmp.Or(file.Truncate(int64(len(data))), file.Sync())
}
