package capture

import (
	"hash/crc32"
	"sync"

	"github.com/sfrt/sfrt/sfrt/losslog/internal/source"
)

// checksumKind is what the last two bytes of an 802.15.4 frame are. A capture does not say.
type checksumKind int

const (
	surveying  checksumKind = iota
	realFCS                 // the frame's own
	radioFlags              // RSSI, and a bit that says that the FCS was right, as the radios of Texas Instruments give
	filler                  // nothing that can be checked
)

// checksumSurvey counts the first frames, and those that would be intact by each kind.
type checksumSurvey struct{ frames, byFCS, byFlag int64 }

func (s checksumSurvey) kind() checksumKind {
	switch {
	case s.frames == 0 || s.byFCS > s.frames/100:
		return realFCS
	case 4*s.byFlag > 3*s.frames:
		return radioFlags
	}
	return filler
}

func (d *decoder) isIntact(frame []byte) bool {
	flagged := frame[len(frame)-1]&0x80 != 0
	d.survey.frames++
	switch d.checksums {
	case realFCS:
		return crc16(frame) == 0
	case radioFlags:
		return flagged
	case surveying:
		if crc16(frame) == 0 {
			d.survey.byFCS++
		}
		if flagged {
			d.survey.byFlag++
		}
	}
	return true
}

func (d *decoder) reportChecksums(notes *source.Notes) {
	switch {
	case d.survey.frames == 0:
	case d.checksums == radioFlags:
		notes.Assume("The 802.15.4 frames end in the RSSI and CRC bit of a Texas Instruments radio, and not in their FCS.")
	case d.checksums == filler:
		notes.Warn("the 802.15.4 frames do not end in their FCS, so a damaged one would count as an arrival")
	}
}

// crc16Tables holds, for each byte and each distance up to 8 from the end, its part in the remainder.
var crc16Tables = sync.OnceValue(func() *[8][256]uint16 {
	const polynomial = 0x8408 // that of the ITU-T, with its bits reversed
	var tables [8][256]uint16
	for value := range 256 {
		crc := uint16(value)
		for distance := range tables {
			for range 8 {
				crc = crc>>1 ^ polynomial*(crc&1)
			}
			tables[distance][value] = crc
		}
	}
	return &tables
})

// crc16 is 0 for a frame that ends in its right FCS. It takes 8 bytes at a time.
func crc16(data []byte) (crc uint16) {
	t := crc16Tables()
	for ; len(data) >= 8; data = data[8:] {
		crc ^= little.Uint16(data)
		crc = t[7][byte(crc)] ^ t[6][crc>>8] ^ t[5][data[2]] ^ t[4][data[3]]
		crc ^= t[3][data[4]] ^ t[2][data[5]] ^ t[1][data[6]] ^ t[0][data[7]]
	}
	for _, b := range data {
		crc = crc>>8 ^ t[0][byte(crc)^b]
	}
	return crc
}

func endsInCRC32(frame []byte) bool {
	end := len(frame) - 4
	return end > 0 && crc32.ChecksumIEEE(frame[:end]) == little.Uint32(frame[end:])
}
