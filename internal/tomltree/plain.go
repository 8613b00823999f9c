package tomltree

import "strings"

// isPlain reports whether a text that the builder has taken holds nothing that it leaves unjudged:
// no escape, no date, nothing beyond ASCII, and no number but short decimals. Most descriptions,
// and all generated ones, are like that.
func isPlain(text string) bool {
	for text != "" {
		length := plainToken(text)
		if length == 0 {
			return false
		}
		text = text[length:]
	}
	return true
}

// plainToken is the length of the token that starts the text, or 0 where that is not plain.
func plainToken(text string) int {
	switch c := text[0]; {
	case strings.IndexByte(" \t\n=,[]{}", c) >= 0:
		return 1
	case strings.HasPrefix(text, "\r\n"):
		return 2
	case c == '#':
		return spanOf(text, func(c byte) bool { return c == '\t' || isPrintable(c) })
	case c == '"':
		return plainString(text)
	case isLetter(c):
		return spanOf(text, isInWord)
	case isDigit(c):
		return plainNumber(text[:spanOf(text, isInWord)])
	}
	return 0
}

func plainString(text string) int {
	end := 1 + spanOf(text[1:], func(c byte) bool { return isPrintable(c) && c != '"' && c != '\\' })
	if !strings.HasPrefix(text[end:], `"`) || strings.HasPrefix(text[end:], `""`) {
		return 0
	}
	return end + 1
}

func plainNumber(word string) int {
	const maxLength = 15 // far from any overflow
	onlyDigits := func(text string) bool { return text != "" && spanOf(text, isDigit) == len(text) }
	whole, fraction, point := strings.Cut(word, ".")
	leadingZero := len(whole) > 1 && whole[0] == '0'
	if len(word) > maxLength || leadingZero || !onlyDigits(whole) || point && !onlyDigits(fraction) {
		return 0
	}
	return len(word)
}

// spanOf counts the bytes at the start of a text that are of one sort.
func spanOf(text string, belongs func(byte) bool) int {
	for i := range len(text) {
		if !belongs(text[i]) {
			return i
		}
	}
	return len(text)
}

func isPrintable(c byte) bool { return c >= ' ' && c <= '~' }
func isDigit(c byte) bool     { return c >= '0' && c <= '9' }
func isLetter(c byte) bool    { return c >= 'a' && c <= 'z' || c >= 'A' && c <= 'Z' }
func isInWord(c byte) bool    { return isLetter(c) || isDigit(c) || c == '_' || c == '-' || c == '.' }
