// The coordination problems as the .ilv files have them, on a queue-of-queues runtime in Go: a goroutine for
// each handler and a private queue for each block. Like Qs, it reuses private queues, has clients run their
// own queries, and syncs only once for a run of them.
package main

import "sync"

// No block here logs more requests, and no problem has more clients, so neither bound holds up a first block.
const (
	requestsPerQueue = 4
	queuesPerHandler = 128
)

// A block is a private queue. A nil request ends it.
type block struct {
	requests chan func()
	synced   chan struct{}
	release  func()
	isSynced bool
}

var spareBlocks = sync.Pool{New: func() any {
	b := &block{requests: make(chan func(), requestsPerQueue), synced: make(chan struct{}, 1)}
	b.release = func() { b.synced <- struct{}{} }
	return b
}}

// Only the goroutine that acts for a handler touches its sleepers: its own, or that of a synced client.
type handler struct {
	blocks   chan *block
	sleepers []chan struct{}
}

func newHandler() *handler {
	h := &handler{blocks: make(chan *block, queuesPerHandler)}
	go func() {
		for b := range h.blocks {
			for request := <-b.requests; request != nil; request = <-b.requests {
				request()
			}
			spareBlocks.Put(b)
		}
	}()
	return h
}

func (h *handler) separate() *block {
	b := spareBlocks.Get().(*block)
	b.isSynced = false
	h.blocks <- b
	return b
}

// separateWhen gives a synced block in which the test holds. Between attempts the client sleeps on its alarm.
func (h *handler) separateWhen(alarm chan struct{}, test func() bool) *block {
	for {
		b := h.separate()
		b.sync()
		if test() {
			return b
		}
		h.sleepers = append(h.sleepers, alarm)
		b.end()
		<-alarm
	}
}

// wrote wakes the clients whose wait conditions may have changed.
func (h *handler) wrote() {
	for _, alarm := range h.sleepers {
		alarm <- struct{}{}
	}
	h.sleepers = h.sleepers[:0]
}

func newAlarm() chan struct{} { return make(chan struct{}, 1) }

func (b *block) call(request func()) {
	b.isSynced = false
	b.requests <- request
}

// After sync the client may read and write the handler's state, until its next call.
func (b *block) sync() {
	if !b.isSynced {
		b.requests <- b.release
		<-b.synced
		b.isSynced = true
	}
}

func (b *block) end() { b.requests <- nil }

// read is a block with one query.
func (h *handler) read(field *int) int {
	b := h.separate()
	defer b.end()
	b.sync()
	return *field
}

// sumOfClients runs each client on a handler of its own, and adds up their results.
func sumOfClients(count int, client func(id int) int) int {
	clients, results := make([]*handler, count), make([]int, count)
	for id := range clients {
		id := id
		clients[id] = newHandler()
		b := clients[id].separate()
		b.call(func() { results[id] = client(id) })
		b.end()
	}
	sum := 0
	for id, h := range clients {
		sum += h.read(&results[id])
	}
	return sum
}

func mutex(sizes map[string]int) int {
	counter, count, m := newHandler(), 0, sizes["m"]
	increment := func() {
		count++
		counter.wrote()
	}
	sumOfClients(sizes["n"], func(int) int {
		for i := 0; i < m; i++ {
			b := counter.separate()
			b.call(increment)
			b.end()
		}
		return 0
	})
	return counter.read(&count)
}

func prodcons(sizes map[string]int) int {
	queue, m := newHandler(), sizes["m"]
	var items []int
	produce := func() int {
		for i := 0; i < m; i++ {
			item := i
			b := queue.separate()
			b.call(func() {
				items = append(items, item)
				queue.wrote()
			})
			b.end()
		}
		return 0
	}
	consume := func() int {
		sum, alarm := 0, newAlarm()
		for i := 0; i < m; i++ {
			b := queue.separateWhen(alarm, func() bool { return len(items) > 0 })
			sum += items[0]
			items = items[1:]
			queue.wrote()
			b.end()
		}
		return sum
	}
	return sumOfClients(2*sizes["n"], func(id int) int {
		if id%2 == 0 {
			return produce()
		}
		return consume()
	})
}

func condition(sizes map[string]int) int {
	counter, count, m := newHandler(), 0, sizes["m"]
	sumOfClients(2*sizes["n"], func(id int) int {
		alarm := newAlarm()
		for i := 0; i < m; i++ {
			b := counter.separateWhen(alarm, func() bool { return count%2 == id%2 })
			count++
			counter.wrote()
			b.end()
		}
		return 0
	})
	return counter.read(&count)
}

func threadring(sizes map[string]int) int {
	finish, last := newHandler(), -1
	ring := make([]*handler, sizes["size"])
	for id := range ring {
		ring[id] = newHandler()
	}
	var pass func(id, left int)
	send := func(id, left int) {
		b := ring[id].separate()
		b.call(func() { pass(id, left) })
		b.end()
	}
	pass = func(id, left int) {
		if left > 0 {
			send((id+1)%len(ring), left-1)
			return
		}
		b := finish.separate()
		b.call(func() {
			last = id
			finish.wrote()
		})
		b.end()
	}
	send(0, sizes["nt"])
	b := finish.separateWhen(newAlarm(), func() bool { return last >= 0 })
	defer b.end()
	return last
}

const (
	noColour = -1
	mustWait = -2
)

type seat struct {
	*handler
	colour int
}

type broker struct {
	*handler
	left, colour int
	waiting      *seat
}

// arrive gives the partner's colour, mustWait to the first of a pair, or noColour once the meetings are over.
func (at *broker) arrive(own *seat, colour int) int {
	b := at.separate()
	defer b.end()
	b.sync()
	if at.left == 0 {
		return noColour
	}
	partner := at.waiting
	if partner == nil {
		at.waiting, at.colour = own, colour
		at.wrote()
		return mustWait
	}
	at.waiting = nil
	at.left--
	at.wrote()
	inner := partner.separate()
	inner.sync()
	partner.colour = colour
	partner.wrote()
	inner.end()
	return at.colour
}

func (own *seat) awaitPartner(alarm chan struct{}) int {
	b := own.separateWhen(alarm, func() bool { return own.colour != noColour })
	defer b.end()
	colour := own.colour
	own.colour = noColour
	own.wrote()
	return colour
}

func chameneos(sizes map[string]int) int {
	place := &broker{handler: newHandler(), left: sizes["nc"]}
	return sumOfClients(creatures, func(id int) int {
		colour, own, alarm := id%3, &seat{newHandler(), noColour}, newAlarm()
		for meetings := 0; ; meetings++ {
			other := place.arrive(own, colour)
			if other == noColour {
				return meetings
			}
			if other == mustWait {
				other = own.awaitPartner(alarm)
			}
			if other != colour {
				colour = 3 - colour - other
			}
		}
	})
}
