module github.com/clarfries/clarfries

go 1.23.0

require (
	github.com/dominikbraun/graph v0.23.0
	github.com/google/go-cmp v0.7.0
	golang.org/x/exp v0.0.0-20250106191152-7588d65b2ba8
	pgregory.net/rapid v1.3.0
)
