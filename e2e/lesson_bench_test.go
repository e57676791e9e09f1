//go:build e2e

package e2e

import (
	"bytes"
	"flag"
	"fmt"
	"net/http"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/asianmc/asianmc/e2e/internal/process"
	"github.com/asianmc/asianmc/tools/browser"
	"github.com/asianmc/asianmc/tools/site"
)

var dwell = flag.Duration("dwell", 6*time.Second, "how long BenchmarkLesson stays at each figure")

// emptyPage lets the browser settle, and reader then scrolls to each figure of the lesson and stays a while.
const (
	emptyPage = `<!doctype html><script>setTimeout(() => fetch("settled").then(() => location = "lesson.html"), 8000)</script>`
	reader    = `<script>onload = async () => {
		for (const lab of document.querySelectorAll("asianmc-lab")) {
			lab.scrollIntoView({behavior: "instant"});
			await new Promise(resolve => setTimeout(resolve, %d));
		}
		fetch("read");
	}</script>`
)

// readLesson has a new browser read a site's lesson. It returns the bytes that a compressing host
// sends, and the peak of the memory of all the browser's processes beyond that with an empty page.
func readLesson(b *testing.B, dir string, engine visitor) (sent, peak float64) {
	files, err := site.Read(dir)
	must(b, err)
	sizes := map[string]int64{}
	for name, content := range files {
		sizes[name] = int64(site.Site{name: content}.GzippedSize())
	}
	files["empty.html"], files["lesson.html"] = []byte(emptyPage), fmt.Appendf(files["lesson.html"], reader, dwell.Milliseconds())
	var total atomic.Int64
	// The page waits at each of these steps until it has been measured.
	steps := make(chan string)
	server := browser.ServeHandler(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		name := strings.TrimPrefix(r.URL.Path, "/")
		if name == "settled" || name == "read" {
			steps <- name
			<-steps
			return
		}
		w.Header().Set("Cache-Control", "max-age=3600")
		http.ServeContent(w, r, name, time.Time{}, bytes.NewReader(files[name]))
		total.Add(sizes[name])
	}))
	defer server.Close()
	running := engine(b, server.Address("empty.html"))
	defer running.stop()
	var empty int64
	for {
		select {
		case step := <-steps:
			if step == "settled" {
				empty = process.ProportionalBytes(running.pid)
			}
			if steps <- step; step == "read" {
				return float64(total.Load()), peak
			}
		case err := <-running.exited:
			b.Fatal(err)
		case <-time.After(200 * time.Millisecond):
			if empty > 0 {
				peak = max(peak, float64(process.ProportionalBytes(running.pid)-empty))
			}
		}
	}
}

func visitInChromium(t testing.TB, address string) visit {
	isolating, err := browser.LaunchIsolating(t.Context())
	must(t, err)
	tab, err := isolating.NewTab()
	must(t, err)
	must(t, tab.Open(address))
	return visit{pid: isolating.PID(), stop: isolating.Close}
}

// BenchmarkLesson reads the whole lesson, and then that of another build if -baseline names one.
func BenchmarkLesson(b *testing.B) {
	for name, engine := range map[string]visitor{"Chromium": visitInChromium, "Firefox": visitInFirefox, "WebKit": visitInWebKit} {
		b.Run(name, func(b *testing.B) {
			sent, peak := readLesson(b, siteDir, engine)
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(sent/1e6, "download-MB")
			b.ReportMetric(peak/1e6, "peak-MB")
			if *baseline != "" {
				oldSent, oldPeak := readLesson(b, *baseline, engine)
				b.ReportMetric(oldSent/1e6, "baseline-download-MB")
				b.ReportMetric(oldPeak/1e6, "baseline-peak-MB")
				b.ReportMetric(peak/oldPeak, "peak/baseline")
			}
		})
	}
}
