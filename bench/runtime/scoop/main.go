// Times one coordination problem, of handlers.go or of locks.go, whichever it is built with.
// An argument such as mutex=1 picks the problem.
package main

import (
	"fmt"
	"os"
	"strconv"
	"strings"
	"time"
)

const creatures = 4

func main() {
	sizes := map[string]int{}
	for _, argument := range os.Args[1:] {
		name, value, _ := strings.Cut(argument, "=")
		sizes[name], _ = strconv.Atoi(value)
	}
	problems := map[string]func(map[string]int) int{
		"mutex": mutex, "prodcons": prodcons, "condition": condition, "threadring": threadring, "chameneos": chameneos,
	}
	for name, problem := range problems {
		if sizes[name] == 1 {
			started := time.Now()
			result := problem(sizes)
			fmt.Printf("%f\n%d\n", time.Since(started).Seconds()*1000, result)
		}
	}
}
