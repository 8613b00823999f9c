package source

import (
	"fmt"
	"strings"
)

const (
	unpackIt  = "unpack it first, or pipe it in"
	exportIt  = "export its packets as CSV"
	convertIt = "open it in Wireshark, and save it as pcapng"
)

// knownFiles are those that people mistake for a log that can be read, by the bytes at some offset.
var knownFiles = []struct {
	offset              int
	magic, kind, remedy string
}{
	{0, "PK\x03\x04", "a workbook or a zip archive", "save the sheet as CSV, or unpack the log"},
	{0, "\xd0\xcf\x11\xe0", "an Excel workbook", "save the sheet as CSV"},
	{0, "\x1f\x8b", "packed with gzip twice", unpackIt},
	{0, "\xfd7zXZ\x00", "packed with xz", unpackIt},
	{4, "1AY&SY", "packed with bzip2", unpackIt},
	{0, "\x28\xb5\x2f\xfd", "packed with zstd", unpackIt},
	{0, "\x04\x22\x4d\x18", "packed with lz4", unpackIt},
	{0, "7z\xbc\xaf", "a 7-Zip archive", unpackIt},
	{0, "Rar!\x1a", "a RAR archive", unpackIt},
	{257, "ustar", "a tar archive", unpackIt},
	{0, "SQLite format 3", "an SQLite database", exportIt},
	{0, "PAR1\x15", "a Parquet file", exportIt},
	{0, "\x89HDF", "an HDF5 file", exportIt},
	{0, "MATLAB 5", "a MATLAB file", exportIt},
	{0, "#ROSBAG", "a ROS bag", exportIt},
	{0, "\x89MCAP", "an MCAP recording", exportIt},
	{0, "<?xml", "XML", exportIt},
	{0, "snoop\x00", "a snoop capture", convertIt},
	{0, "GMBU\x00", "a Network Monitor capture", convertIt},
	{0, "XCP\x00", "a Sniffer capture", convertIt},
	{0, "\x7fver", "an OmniPeek capture", convertIt},
	{0, "btsnoop\x00", "a Bluetooth capture", exportIt},
	{0, "%PDF-", "a PDF document", "give the log itself"},
	{0, "\x89PNG", "a picture", "give the log itself"},
	{0, "\xff\xd8\xff", "a picture", "give the log itself"},
	{0, "<!DOCTYPE html", "a web page", "download the raw file"},
	{0, "<!doctype html", "a web page", "download the raw file"},
	{0, "version https://git-lfs", "a Git LFS pointer", "fetch the file that it stands for"},
	{0, "\xff\xfe\x00\x00", "text in UTF-32", "save it as UTF-8"},
}

func refuseKnownFile(head string) error {
	for _, file := range knownFiles {
		if len(head) > file.offset && strings.HasPrefix(head[file.offset:], file.magic) {
			return fmt.Errorf("this is %s; %s", file.kind, file.remedy)
		}
	}
	return nil
}
