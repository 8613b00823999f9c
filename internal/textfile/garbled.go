package textfile

import (
	"strings"
	"unicode"
	"unicode/utf8"
)

// IsGuess reports whether the file was read as Windows-1252 only because it is not UTF-8.
func (e Encoding) IsGuess() bool { return e.Name == legacy.Name }

// Garbled finds the first sign that a text which was read as Windows-1252 is in another encoding,
// and gives its offset. Western text has few letters beyond ASCII in a row, all of one language.
func Garbled(text string) (at int, found bool) {
	japanese := looksLikeShiftJIS(text)
	start := 0
	for start < len(text) {
		length := strings.IndexFunc(text[start:], isASCII)
		if length < 0 {
			length = len(text) - start
		}
		if length > 0 && (japanese || isForeign(text[start:start+length])) {
			return start, true
		}
		start += max(length, 1)
	}
	return 0, false
}

func isASCII(r rune) bool { return r < utf8.RuneSelf }

// signs stand next to letters, and to each other, in Western text.
const signs = "\u00a0\u00ad‚„“”‘’«»‹›–—…•·°±µ×÷²³¹¼½¾€£¥§©®™¡¿ºª‰´"

// alphabets are the letters beyond ASCII of the languages that Windows-1252 serves.
var alphabets = []string{
	"äöüßé",            // German
	"àâæçéèêëîïôœùûüÿ", // French
	"áéíñóúü",          // Spanish
	"àáâãçéêíóôõú",     // Portuguese
	"àèéìòù",           // Italian
	"åäöæøéšž",         // Scandinavian and Finnish
	"áðéíóúýþæöø",      // Icelandic and Faroese
}

// isForeign judges a run of characters beyond ASCII.
func isForeign(run string) bool {
	if holdsUTF8(run) {
		return true
	}
	var letters []rune
	for _, r := range run {
		if !strings.ContainsRune(signs, r) {
			letters = append(letters, unicode.ToLower(r))
		}
	}
	if len(letters) < 3 {
		// Chinese and Korean come out as a jumble of signs and letters.
		return len(letters) > 0 && utf8.RuneCountInString(run) >= 8
	}
	ruler := string(letters[0]) // one character over and over
	for _, alphabet := range append([]string{ruler}, alphabets...) {
		if strings.Trim(string(letters), alphabet) == "" {
			return false
		}
	}
	return true
}

// holdsUTF8 finds what UTF-8 turns into, such as "Ã¼" for "ü", where a file mixes the two encodings.
func holdsUTF8(run string) bool {
	stored, _ := legacy.Encode(run)
	for i := 0; i+1 < len(stored); i++ {
		latin := (stored[i] == 0xc2 || stored[i] == 0xc3) && stored[i+1]&0xc0 == 0x80
		punctuation := stored[i] == 0xe2 && stored[i+1] == 0x80
		if latin || punctuation {
			return true
		}
	}
	return false
}

// looksLikeShiftJIS reports whether the bytes all form its characters, and two different kana or
// common kanji follow each other. Half of their bytes can be ASCII, so they make no long runs.
func looksLikeShiftJIS(text string) bool {
	stored, _ := legacy.Encode(text)
	found := false
	previous := ""
	for i := 0; i < len(stored); i++ {
		lead := stored[i]
		if lead < 0x80 || lead >= 0xa1 && lead <= 0xdf {
			previous = ""
			continue
		}
		i++
		if i == len(stored) || stored[i] < 0x40 || stored[i] == 0x7f || stored[i] > 0xfc {
			return false
		}
		character := string(stored[i-1 : i+1])
		if lead > 0x98 {
			character = ""
		}
		if character != "" && previous != "" && character != previous {
			found = true
		}
		previous = character
	}
	return found
}
