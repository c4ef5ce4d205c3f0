package child

import (
	"encoding/gob"
	"os"
	"runtime/debug"
	"runtime/metrics"
	"time"

	"sigpost/internal/convert/script/groovy"
	"sigpost/internal/convert/script/js"
	"sigpost/internal/convert/script/world"
)

// A process serves only if it has both this argument and this variable.
const (
	serveArgument = "--watch-scripts"
	serveVariable = "SIGPOST_WATCH_SCRIPTS"
)

const (
	memoryLimit = 256 << 20
	stackLimit  = 64 << 20
	outOfMemory = "out of memory"
	// orphanLimit ends a run whose parent is no longer there to end it.
	orphanLimit = 30 * time.Second
)

// This takes the process over before main, whichever program that is.
func init() {
	if len(os.Args) == 2 && os.Args[1] == serveArgument && os.Getenv(serveVariable) != "" {
		serve()
		os.Exit(0)
	}
}

// interpret is where a language plugs in.
func interpret(run *world.Run) error {
	switch language := run.Scripts[0].Language; language {
	case world.JavaScript:
		return js.Interpret(run)
	case world.Groovy:
		return groovy.Interpret(run)
	default:
		return run.Refuse(world.Unsupported, string(language))
	}
}

// serve answers each world with its result, until the input ends.
func serve() {
	time.Local = time.UTC
	debug.SetMaxStack(stackLimit)
	debug.SetMemoryLimit(memoryLimit / 2)
	debug.SetGCPercent(400)
	time.Sleep(time.Nanosecond) // the runtime opens what timers need while it still can
	go watchMemory()
	confine()

	input := gob.NewDecoder(os.Stdin)
	output := gob.NewEncoder(os.Stdout)
	err := output.Encode(true)
	for err == nil {
		var w world.World
		if input.Decode(&w) != nil {
			return
		}
		orphaned := time.AfterFunc(orphanLimit, func() { os.Exit(1) })
		result := world.Watch(&w, interpret)
		orphaned.Stop()
		err = output.Encode(result)
	}
}

func watchMemory() {
	sample := []metrics.Sample{{Name: "/memory/classes/heap/objects:bytes"}}
	for range time.Tick(10 * time.Millisecond) {
		metrics.Read(sample)
		if sample[0].Value.Uint64() > memoryLimit {
			_, _ = os.Stderr.WriteString(outOfMemory)
			os.Exit(1)
		}
	}
}
