// Package textfile reads text as people save it: gzipped or not, in any common
// encoding, and with any line ends. All readers of the module go through it.
package textfile

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// MaxLine is the longest line in bytes. A million rings take a quarter of it as SMILES.
const MaxLine = 1 << 27

// ErrTooLarge reports input beyond a stated limit.
var ErrTooLarge = errors.New("too large")

// Unzip returns the content of r, decompressed if it is gzip.
func Unzip(r io.Reader) (*bufio.Reader, error) {
	buffered := bufio.NewReader(r)
	if magic, _ := buffered.Peek(2); string(magic) != "\x1f\x8b" {
		return buffered, nil
	}
	unzipped, err := gzip.NewReader(buffered)
	if err != nil {
		return nil, fmt.Errorf("reading gzip: %w", err)
	}
	return bufio.NewReader(unzipped), nil
}

// Encoding returns the encoding of a name such as "windows-1251", or nil for "".
func Encoding(name string) (encoding.Encoding, error) {
	if name == "" {
		return nil, nil
	}
	aliases := map[string]string{"cp932": "shift_jis", "cp936": "gbk", "cp949": "euc-kr", "cp950": "big5", "macroman": "macintosh"}
	if alias, ok := aliases[strings.ToLower(name)]; ok {
		name = alias
	}
	e, err := htmlindex.Get(name)
	if err != nil {
		return nil, fmt.Errorf("unknown encoding %s; try one like windows-1251, shift_jis or gbk", Quote(name))
	}
	return e, nil
}

// Lines reads lines as UTF-8, with look-ahead.
type Lines struct {
	scanner *bufio.Scanner
	guess   bool // whether to read lines that are not UTF-8 as Windows-1252
	ahead   []string
	number  int // of the line last returned
	guessed int // the first line so read
	ended   bool
}

// NewLines reads r. A byte-order mark decides the encoding; failing that, the
// named one; failing that, UTF-8 or UTF-16 as the content shows. Other bytes are
// taken for Windows-1252, which [Lines.Warning] reports.
func NewLines(r io.Reader, encodingName string) (*Lines, error) {
	code, err := Encoding(encodingName)
	if err != nil {
		return nil, err
	}
	buffered, err := Unzip(r)
	if err != nil {
		return nil, err
	}
	_, _ = buffered.Peek(4) // a failure shows again on reading
	head, _ := buffered.Peek(min(buffered.Buffered(), 512))
	if bytes.HasPrefix(head, []byte("PK\x03\x04")) || bytes.HasPrefix(head, []byte("\xd0\xcf\x11\xe0")) {
		return nil, errors.New("this is a workbook or a zip archive, not text; save it as CSV or unpack it")
	}
	if marked := sniff(head, code == nil); marked != nil {
		code = marked
	}
	if r = buffered; code != nil {
		r = code.NewDecoder().Reader(buffered)
	}
	l := &Lines{scanner: bufio.NewScanner(r), guess: code == nil}
	l.scanner.Buffer(make([]byte, 1<<14), MaxLine)
	l.scanner.Split(splitLines())
	return l, nil
}

func sniff(head []byte, unmarked bool) encoding.Encoding {
	var zeros [2]int // at even and odd places
	for i, b := range head {
		if b == 0 {
			zeros[i%2]++
		}
	}
	begins := func(mark string) bool { return bytes.HasPrefix(head, []byte(mark)) }
	switch {
	case begins("\xff\xfe\x00\x00"), begins("\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case begins("\xff\xfe"), unmarked && zeros[1] > len(head)/4 && zeros[0] <= zeros[1]/8:
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case begins("\xfe\xff"), unmarked && zeros[0] > len(head)/4 && zeros[1] <= zeros[0]/8:
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM)
	case begins("\xef\xbb\xbf") && !unmarked:
		return unicode.UTF8
	}
	return nil
}

// splitLines ends a line at LF, CR, or any CRs and then LF.
func splitLines() bufio.SplitFunc {
	searched := 0 // so that a long line arriving in pieces is scanned once
	return func(data []byte, atEOF bool) (advance int, token []byte, err error) {
		end := searched
		for end < len(data) && data[end] != '\n' && data[end] != '\r' {
			end++
		}
		next := end
		for next < len(data) && data[next] == '\r' && next < end+2 {
			next++
		}
		switch searched = 0; {
		case len(data) == 0:
			return 0, nil, nil
		case next == len(data) && !atEOF:
			searched = end
			return 0, nil, nil
		case next < len(data) && data[next] == '\n':
			return next + 1, data[:end], nil
		}
		return min(end+1, len(data)), data[:end], nil
	}
}

// Peek returns the line i after the next one, without consuming it.
func (l *Lines) Peek(i int) (line string, ok bool) {
	for len(l.ahead) <= i {
		if line, ok = l.scan(); !ok {
			return "", false
		}
		l.ahead = append(l.ahead, line)
	}
	return l.ahead[i], true
}

// Sample returns up to n coming lines, or fewer if they are very long.
func (l *Lines) Sample(n int) []string {
	for i, size := 0, 0; i < n && size < 1<<20; i++ {
		line, ok := l.Peek(i)
		if !ok {
			break
		}
		size += len(line)
	}
	return append([]string(nil), l.ahead[:min(n, len(l.ahead))]...)
}

// Next returns the next line. After the last, see [Lines.Err].
func (l *Lines) Next() (line string, ok bool) {
	if len(l.ahead) > 0 {
		line, ok = l.ahead[0], true
		if len(l.ahead) == 1 {
			l.ahead = l.ahead[:0] // keeps the storage, for readers that peek at every line
		} else {
			l.ahead = l.ahead[1:]
		}
	} else {
		line, ok = l.scan()
	}
	if ok {
		l.number++
	}
	return line, ok
}

// NextFilled returns the next line that is not blank, trimmed.
func (l *Lines) NextFilled() (line string, ok bool) {
	for line == "" {
		if line, ok = l.Next(); !ok {
			return "", false
		}
		line = strings.TrimSpace(line)
	}
	return line, true
}

func (l *Lines) scan() (string, bool) {
	// After a failure the scanner would hand over half a line as if it were whole.
	if l.ended = l.ended || !l.scanner.Scan() || l.scanner.Err() != nil; l.ended {
		return "", false
	}
	line := l.scanner.Text()
	if l.guess && !utf8.ValidString(line) {
		line = repair(line)
		if l.guessed == 0 {
			l.guessed = l.number + len(l.ahead) + 1
		}
	}
	if strings.HasPrefix(line, "```") {
		return "", true // the fence round text copied from Markdown
	}
	// Joined files keep their marks, and DOS ends a file with Ctrl-Z.
	return strings.TrimSuffix(strings.TrimPrefix(line, "\ufeff"), "\x1a"), true
}

// repair reads the bytes that are not UTF-8 as Windows-1252.
func repair(line string) string {
	var b strings.Builder
	for len(line) > 0 {
		r, size := utf8.DecodeRuneInString(line)
		if size == 1 {
			r = charmap.Windows1252.DecodeByte(line[0])
		}
		b.WriteRune(r)
		line = line[size:]
	}
	return b.String()
}

// Number returns the number of the line last returned, from 1.
func (l *Lines) Number() int { return l.number }

// Err returns the failure that ended the lines, if any.
func (l *Lines) Err() error {
	switch err, place := l.scanner.Err(), l.number+len(l.ahead)+1; {
	case errors.Is(err, bufio.ErrTooLong):
		return fmt.Errorf("line %d: %w: a line may have at most %d bytes", place, ErrTooLarge, MaxLine)
	case err != nil:
		return fmt.Errorf("line %d: %w", place, err)
	}
	return nil
}

// Warning says, once, that a line already returned had its encoding guessed.
func (l *Lines) Warning() string {
	if l.guessed <= 0 || l.guessed > l.number {
		return ""
	}
	line := l.guessed
	l.guessed = -1
	return fmt.Sprintf("line %d is not UTF-8 and was read as windows-1252; if names look wrong, give the encoding", line)
}

// Quote quotes the start of a text for a message.
func Quote(text string) string {
	const shown = 40
	if len(text) > shown {
		return fmt.Sprintf("%q…", strings.ToValidUTF8(text[:shown], ""))
	}
	return fmt.Sprintf("%q", text)
}
