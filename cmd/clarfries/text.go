package main

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/clarfries/clarfries"
	"github.com/clarfries/clarfries/internal/textfile"
)

// A failure is how a failed record is printed.
type failure struct {
	Error   string `json:"error,omitempty"`
	Message string `json:"message,omitempty"`
}

func failureOf(err error) failure {
	for _, kind := range []struct {
		err  error
		name string
	}{
		{clarfries.ErrNoPerfectMatching, "non-kekulean"},
		{clarfries.ErrNotBipartite, "not-bipartite"},
		{clarfries.ErrNotPlanar, "not-planar"},
		{clarfries.ErrOverflow, "overflow"},
		{textfile.ErrTooLarge, "too-large"},
		{clarfries.ErrWrongAnswer, "wrong-answer"},
	} {
		if errors.Is(err, kind.err) {
			return failure{kind.name, err.Error()}
		}
	}
	return failure{"invalid-input", strings.Replace(err.Error(), clarfries.ErrInvalidInput.Error()+": ", "", 1)}
}

// steersTerminal reports whether a terminal would obey r instead of showing it.
func steersTerminal(r rune) bool { return unicode.IsControl(r) || unicode.Is(unicode.Bidi_Control, r) }

// escapeIf spells out some characters as in JSON.
func escapeIf(text string, escape func(rune) bool) string {
	if !strings.ContainsFunc(text, escape) {
		return text
	}
	var b strings.Builder
	for _, r := range text {
		if escape(r) {
			fmt.Fprintf(&b, `\u%04x`, r)
		} else {
			b.WriteRune(r)
		}
	}
	return b.String()
}

// printable makes users' text safe for one line of a terminal.
func printable(text string) string { return escapeIf(text, steersTerminal) }

// inert keeps a spreadsheet from running a cell as a formula.
func inert(cell string) string {
	cell = escapeIf(cell, func(r rune) bool { return r != '\n' && r != '\t' && steersTerminal(r) })
	if start := strings.TrimSpace(cell); len(start) > 1 && strings.Contains("=+-@", start[:1]) {
		if _, err := textfile.Float(start); err != nil {
			return "'" + cell
		}
	}
	return cell
}

func writeJSON[V any](w io.Writer, value V) error {
	line := bytes.NewBuffer(make([]byte, 0, 512))
	encoder := json.NewEncoder(line)
	encoder.SetEscapeHTML(false)
	if err := encoder.Encode(value); err != nil {
		return err
	}
	// JSON escapes only the controls below the space.
	text := line.Bytes()
	if slices.Max(text) > '~' {
		text = []byte(escapeIf(line.String(), func(r rune) bool { return r > '~' && steersTerminal(r) }))
	}
	_, err := w.Write(text)
	return err
}

// decimal prints a weight without an exponent, unless it is extreme.
func decimal[W int64 | float64](weight W) json.Number {
	if x, ok := any(weight).(float64); ok && x < 1e21 && (x == 0 || x > 1e-7) {
		return json.Number(strconv.FormatFloat(x, 'f', -1, 64))
	}
	return json.Number(fmt.Sprint(weight))
}
