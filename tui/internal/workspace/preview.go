package workspace

import (
	"sigpost/internal/exchange"
	"sigpost/tui/internal/ui"
)

// Invalidate has the next Refresh sign again.
func (w *Workspace) Invalidate() { w.stale = true }

// Refresh brings the preview up to date. The root model calls it after every
// message, so a frame never shows an old signature beside a new request.
func (w *Workspace) Refresh() {
	if !w.stale && !w.ticked {
		return
	}
	onlyTicked := !w.stale && w.Preview != nil
	w.stale = false
	w.ticked = false
	w.unfinished = nil
	if w.Current == nil {
		w.Preview = nil
		return
	}
	preview := w.Session.QuickPreview(w.Current.Request, w.TimeAndSeed())
	// A slow signature would blink every second if the clock alone took it away.
	if !preview.Deferred || !onlyTicked {
		w.show(preview)
	}
	if preview.Deferred {
		w.unfinished = preview
		w.finish()
	}
	if len(preview.Needs) > 0 && !w.loading {
		w.loadNeeds(preview.Needs)
	}
}

func (w *Workspace) show(preview *exchange.Signed) {
	w.Preview = preview
	w.shell.Privacy.Follow(preview)
}

// finish makes the slow part of the latest preview, one at a time.
func (w *Workspace) finish() {
	quick := w.unfinished
	if quick == nil || w.finishing {
		return
	}
	w.finishing = true
	w.shell.Go(func() ui.Then {
		whole := quick.Complete()
		return func() {
			w.finishing = false
			w.Finished(quick, whole)
			if !w.stale {
				w.finish()
			}
		}
	})
}

// Finished shows the completed form of a quick preview, if that is still the latest.
func (w *Workspace) Finished(quick, whole *exchange.Signed) {
	if w.unfinished == quick && !w.stale {
		w.unfinished = nil
		w.show(whole)
	}
}

func (w *Workspace) loadNeeds(needs []exchange.Need) {
	w.loading = true
	w.shell.Go(func() ui.Then {
		if w.Session.Load(w.ctx, needs) != nil {
			return nil // the program is ending
		}
		return func() {
			w.loading = false
			w.stale = true
		}
	})
}
