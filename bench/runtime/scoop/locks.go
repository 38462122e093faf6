// The coordination problems with the locks, conditions and channels of Go, and no handlers: the floor.
package main

import "sync"

// inParallel runs each client in a goroutine, and adds up their results.
func inParallel(clients int, client func(id int) int) int {
	results := make(chan int)
	for id := 0; id < clients; id++ {
		go func(id int) { results <- client(id) }(id)
	}
	sum := 0
	for id := 0; id < clients; id++ {
		sum += <-results
	}
	return sum
}

func mutex(sizes map[string]int) int {
	var lock sync.Mutex
	count, m := 0, sizes["m"]
	inParallel(sizes["n"], func(int) int {
		for i := 0; i < m; i++ {
			lock.Lock()
			count++
			lock.Unlock()
		}
		return 0
	})
	return count
}

// A channel has a bound, so the unbounded queue is a slice.
func prodcons(sizes map[string]int) int {
	var lock sync.Mutex
	var items []int
	hasItems, m := sync.NewCond(&lock), sizes["m"]
	return inParallel(2*sizes["n"], func(id int) int {
		sum := 0
		for item := 0; item < m; item++ {
			lock.Lock()
			if id%2 == 0 {
				items = append(items, item)
				hasItems.Signal()
			} else {
				for len(items) == 0 {
					hasItems.Wait()
				}
				sum += items[0]
				items = items[1:]
			}
			lock.Unlock()
		}
		return sum
	})
}

func condition(sizes map[string]int) int {
	var lock sync.Mutex
	turns := [2]*sync.Cond{sync.NewCond(&lock), sync.NewCond(&lock)}
	count, m := 0, sizes["m"]
	inParallel(2*sizes["n"], func(id int) int {
		for i := 0; i < m; i++ {
			lock.Lock()
			for count%2 != id%2 {
				turns[id%2].Wait()
			}
			count++
			turns[count%2].Signal()
			lock.Unlock()
		}
		return 0
	})
	return count
}

func threadring(sizes map[string]int) int {
	inboxes := make([]chan int, sizes["size"])
	for id := range inboxes {
		inboxes[id] = make(chan int, 1)
	}
	last := make(chan int)
	for id := range inboxes {
		go func(id int) {
			for left := range inboxes[id] {
				if left == 0 {
					last <- id
				} else {
					inboxes[(id+1)%len(inboxes)] <- left - 1
				}
			}
		}(id)
	}
	inboxes[0] <- sizes["nt"]
	return <-last
}

func chameneos(sizes map[string]int) int {
	var lock sync.Mutex
	var waiting chan int
	left, waitingColour := sizes["nc"], 0
	return inParallel(creatures, func(id int) int {
		colour, seat := id%3, make(chan int, 1)
		for meetings := 0; ; meetings++ {
			lock.Lock()
			partner, other := waiting, waitingColour
			if left == 0 {
				lock.Unlock()
				return meetings
			} else if partner == nil {
				waiting, waitingColour = seat, colour
				lock.Unlock()
				other = <-seat
			} else {
				waiting = nil
				left--
				lock.Unlock()
				partner <- colour
			}
			if other != colour {
				colour = 3 - colour - other
			}
		}
	})
}
