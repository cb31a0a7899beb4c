package exact

import (
	"math"
	"math/big"
	"math/rand/v2"
	"testing"
)

func TestAgreesWithBig(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	draw := func() int64 {
		return []int64{0, 1, -1, math.MaxInt64, math.MinInt64, int64(random.Uint64())}[random.IntN(6)]
	}
	for range 5000 {
		var sum Sum
		want := new(big.Int)
		for range random.IntN(8) {
			x, y, z := draw(), draw(), draw()
			sum = sum.AddProduct(x, y).Sub(z)
			want.Add(want, new(big.Int).Mul(big.NewInt(x), big.NewInt(y))).Sub(want, big.NewInt(z))
		}
		if got, fits := sum.Int64(); sum.Sign() != want.Sign() || fits != want.IsInt64() || fits && got != want.Int64() {
			t.Fatalf("got %+v, want %v", sum, want)
		}
	}
}
