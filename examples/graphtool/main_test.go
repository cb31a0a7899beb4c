package main

func Example() {
	main()
	// Output:
	// worth 10.5 with sources [east west] and sinks [north south]
	// in order: [east west north south]
}
