package textfile_test

import (
	"bytes"
	"io"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/simplifiedchinese"

	"github.com/sfrt/sfrt/internal/textfile"
)

func TestEachEncodingIsReadAndWrittenBack(t *testing.T) {
	for stored, name := range map[string]string{
		"\xc2\xb5s":             "UTF-8",
		"\xef\xbb\xbf\xc2\xb5s": "UTF-8",
		"\xff\xfe\xb5\x00s\x00": "UTF-16",
		"\xfe\xff\x00\xb5\x00s": "UTF-16",
		"\xb5s":                 "Windows-1252",
	} {
		text, e, err := textfile.Decode([]byte(stored))
		require.NoError(t, err)
		assert.Equal(t, "µs", text)
		assert.Equal(t, name, e.Name)
		assert.Equal(t, name == "Windows-1252", e.IsGuess())
		assert.Equal(t, name != "Windows-1252", e.Holds('Ж'))
		again, err := e.Encode(text)
		require.NoError(t, err)
		assert.Equal(t, stored, string(again))
	}
}

func TestWhatIsNoTextIsRefused(t *testing.T) {
	for name, stored := range map[string]string{
		"UTF-32":                    "\xff\xfe\x00\x00a\x00\x00\x00",
		"UTF-16 with no mark":       "a\x00b\x00",
		"half a character":          "\xff\xfea\x00b",
		"a lone surrogate":          "\xff\xfe\x00\xd8a\x00",
		"a byte that Windows lacks": "a\n\x81\x40",
	} {
		_, _, err := textfile.Decode([]byte(stored))
		assert.ErrorContains(t, err, "save it as UTF-8", name)
	}
}

func TestAStreamLosesItsMarkAndIsDecoded(t *testing.T) {
	for _, stored := range []string{"ab", "\xef\xbb\xbfab", "\xff\xfea\x00b\x00"} {
		e, err := textfile.Sniff([]byte(stored))
		require.NoError(t, err)
		stream, err := e.Reader(bytes.NewReader([]byte(stored)))
		require.NoError(t, err)
		text, err := io.ReadAll(stream)
		require.NoError(t, err)
		assert.Equal(t, "ab", string(text))
	}
	assert.Equal(t, "Tür", textfile.Field("T\xfcr"))
	assert.Equal(t, "Tür", textfile.Field("Tür"))
}

func misread(t *testing.T, e encoding.Encoding, text string) string {
	stored, err := e.NewEncoder().String("name = \"" + text + "\"\n")
	require.NoError(t, err)
	read, _, err := textfile.Decode([]byte(stored))
	require.NoError(t, err, text)
	return read
}

func TestWesternTextIsNotTakenForGarbled(t *testing.T) {
	for _, text := range []string{
		"Presse 3 – Tür, Größe „Übergabe“", "äöü ÄÖÜß", "«\u00a0créée à\u00a0»", "proteção, ¿señal?", "hääyö", "þýðing",
		"±5 °C, 100 µs, 3×4 m²", "————————", "¯¯¯¯¯", "“a” l’arrêt d’urgence", "SÃO JOÃO",
	} {
		_, garbled := textfile.Garbled(misread(t, charmap.Windows1252, text))
		assert.False(t, garbled, text)
	}
}

func TestOtherScriptsAreFoundGarbled(t *testing.T) {
	for text, e := range map[string]encoding.Encoding{
		"Пресс": charmap.Windows1251, "стоп": charmap.Windows1251, "дверь 1": charmap.Windows1251,
		"πρέσα": charmap.Windows1253, "急停按钮": simplifiedchinese.GBK,
		"プレス": japanese.ShiftJIS, "安全": japanese.ShiftJIS, "センサ": japanese.ShiftJIS, "とびら": japanese.ShiftJIS,
	} {
		at, garbled := textfile.Garbled(misread(t, e, text))
		assert.True(t, garbled, text)
		assert.Equal(t, len(`name = "`), at, text)
	}
	_, garbled := textfile.Garbled(misread(t, encoding.Nop, "Tür \xb5s"))
	assert.True(t, garbled, "UTF-8 with one byte of Windows-1252")
}
