package molecule

import "strings"

// An Element is an atomic number. 0 stands for a wildcard or an unknown group.
type Element uint8

const (
	hydrogen Element = 1
	boron    Element = 5
	carbon   Element = 6
	nitrogen Element = 7
	oxygen   Element = 8
)

// symbols has two characters for each element.
const symbols = "* H HeLiBeB C N O F NeNaMgAlSiP S ClArK CaScTiV CrMnFeCoNiCuZnGaGeAsSeBrKr" +
	"RbSrY ZrNbMoTcRuRhPdAgCdInSnSbTeI XeCsBaLaCePrNdPmSmEuGdTbDyHoErTmYbLu" +
	"HfTaW ReOsIrPtAuHgTlPbBiPoAtRnFrRaAcThPaU NpPuAmCmBkCfEsFmMdNoLrRfDbSgBhHsMtDsRgCnNhFlMcLvTsOg"

const lastElement = Element(len(symbols)/2 - 1)

// String returns the symbol, or "*" for an unknown element.
func (e Element) String() string {
	if e > lastElement {
		e = 0
	}
	return strings.TrimSuffix(symbols[2*int(e):2*int(e)+2], " ")
}

// elementOf looks up a symbol in its proper case.
func elementOf(symbol string) (Element, bool) {
	if len(symbol) == 1 || len(symbol) == 2 && symbol[1] != ' ' {
		first, second := symbol[0], byte(' ')
		if len(symbol) == 2 {
			second = symbol[1]
		}
		for i := 0; i < len(symbols); i += 2 {
			if symbols[i] == first && symbols[i+1] == second {
				return Element(i / 2), true
			}
		}
	}
	return 0, false
}

// elementInFile also takes any case, and D and T for hydrogen.
func elementInFile(symbol string) (Element, bool) {
	if e, ok := elementOf(symbol); ok || symbol == "" || len(symbol) > 2 {
		return e, ok
	}
	if symbol = strings.ToUpper(symbol[:1]) + strings.ToLower(symbol[1:]); symbol == "D" || symbol == "T" {
		return hydrogen, true
	}
	return elementOf(symbol)
}

// covalent returns the valence electrons and the single-bond radius in ångströms
// of an element that bonds covalently, and zeros for metals and noble gases.
func (e Element) covalent() (electrons int, radius float64) {
	switch e {
	case 1:
		return 1, 0.31
	case 5, 6, 7, 8, 9:
		return int(e - 2), [...]float64{0.84, 0.76, 0.71, 0.66, 0.57}[e-5]
	case 14, 15, 16, 17:
		return int(e - 10), [...]float64{1.11, 1.07, 1.05, 1.02}[e-14]
	case 32, 33, 34, 35:
		return int(e - 28), [...]float64{1.20, 1.19, 1.20, 1.20}[e-32]
	case 50, 51, 52, 53:
		return int(e - 46), [...]float64{1.39, 1.39, 1.38, 1.39}[e-50]
	}
	return 0, 0
}

func (e Element) radius() float64 {
	_, radius := e.covalent()
	return radius
}

// spareValence returns how many more bonds take an atom to its next usual
// valence. A charged atom counts as its neighbour in the periodic table.
func (a Atom) spareValence(bonds int) int {
	electrons, _ := a.Element.covalent()
	if electrons == 0 {
		return 0
	}
	electrons -= int(a.Charge)
	valence := min(electrons, 8-electrons)
	if a.Element == hydrogen {
		valence = min(electrons, 2-electrons)
	}
	// Lone pairs open up below the second period, and in nitro groups as written.
	for (a.Element > 10 || a.Element == nitrogen) && valence < bonds && valence+2 <= electrons {
		valence += 2
	}
	return max(0, valence-bonds)
}
