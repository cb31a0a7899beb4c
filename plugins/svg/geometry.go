package svg

import (
	"math"
	"math/cmplx"
)

// A point is in bond lengths, with y up. As a complex number it turns and scales
// by multiplication.
type point = complex128

func unit(p point) point {
	if length := cmplx.Abs(p); length > 1e-12 {
		return p * complex(1/length, 0)
	}
	return 1
}

func scale(p point, factor float64) point { return complex(real(p)*factor, imag(p)*factor) }
func turn(radians float64) point          { return cmplx.Rect(1, radians) }
func cross(p, q point) float64            { return real(p)*imag(q) - imag(p)*real(q) }
func squared(p point) float64             { return real(p)*real(p) + imag(p)*imag(p) }

func centroid(at []point, vertices []int32) (sum point) {
	for _, v := range vertices {
		sum += at[v]
	}
	return scale(sum, 1/float64(len(vertices)))
}

func bounds(at []point) (low, high point) {
	if len(at) > 0 {
		low, high = at[0], at[0]
	}
	for _, p := range at {
		low = complex(min(real(low), real(p)), min(imag(low), imag(p)))
		high = complex(max(real(high), real(p)), max(imag(high), imag(p)))
	}
	return low, high
}

func segmentsCross(a, b, c, d point) bool {
	const margin = 1e-9
	return cross(b-a, c-a)*cross(b-a, d-a) < -margin && cross(d-c, a-c)*cross(d-c, b-c) < -margin
}

// A crowd holds points by where they are, to find those near another.
type crowd map[[2]int][]point

const crowdReach = 2.5

func cellOf(p point) [2]int {
	return [2]int{int(math.Floor(real(p) / crowdReach)), int(math.Floor(imag(p) / crowdReach))}
}

func (c crowd) add(p point) {
	// A cell that is full says enough, and keeps look-ups quick.
	if cell := cellOf(p); len(c[cell]) < 64 {
		c[cell] = append(c[cell], p)
	}
}

// around returns the distance from p to the nearest point, up to crowdReach, and
// a pressure that grows with the number and closeness of its neighbours.
func (c crowd) around(p point) (nearest, pressure float64) {
	home, least := cellOf(p), crowdReach*crowdReach
	for dx := -1; dx <= 1; dx++ {
		for dy := -1; dy <= 1; dy++ {
			for _, q := range c[[2]int{home[0] + dx, home[1] + dy}] {
				d := squared(p - q)
				least, pressure = min(least, d), pressure+1/(0.01+d*d)
			}
		}
	}
	return math.Sqrt(least), pressure
}
