package httpapi

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/asianmc/asianmc/internal/files/batch"
	"github.com/asianmc/asianmc/internal/files/sheet"
	"github.com/asianmc/asianmc/internal/overlay"
	"github.com/asianmc/asianmc/pricing"
)

const (
	// rowWork is what reading and writing one row counts against the cap, even if the row is bad.
	rowWork = 2e4
	// A priced book may take this share of the memory that a request is allowed.
	replyShare = 8
	mostNotes  = 20
)

// The headers that say of a book what the command line prints beside it.
const failedRowsHeader, noteHeader = "Asianmc-Failed-Rows", "Asianmc-Note"

// batch prices a book. Its options have no folder, so no cell can name a file.
func (h *handler) batch(w http.ResponseWriter, r *http.Request) error {
	q, err := readQuery(r, formatField, columnField)
	if err != nil {
		return err
	}
	options, err := h.bookOptions(q)
	if err != nil {
		return err
	}
	body, err := readBody(r, checkBookType)
	if err != nil {
		return err
	}
	return h.inTurn(w, r, func(ctx context.Context) error {
		book, err := h.openBook(ctx, body, options)
		if err != nil && ctx.Err() == nil {
			return refusal(http.StatusBadRequest, requestField, "%v", err)
		}
		if err == nil {
			if q.own.Has(formatField) {
				book.Layout.Format = batch.Format(q.own.Get(formatField))
			}
			err = h.sendBook(ctx, w, book)
		}
		if err != nil && ctx.Err() != nil {
			return unavailable(w, "the book was cut off before its last row; send fewer rows at once")
		}
		return err
	})
}

// openBook offers the server's market only to a book that names underlyings, since its client did not ask for one.
func (h *handler) openBook(ctx context.Context, body []byte, options batch.Options) (*batch.Book, error) {
	content := io.NewSectionReader(bytes.NewReader(body), 0, int64(len(body)))
	book, err := batch.Open(ctx, content, options)
	if h.Market == nil || err == nil && book.Layout.Underlying == "" {
		return book, err
	}
	options.Market = h.Market
	return batch.Open(ctx, content, options)
}

// bookOptions reads the query as asianmc batch reads its flags.
func (h *handler) bookOptions(q query) (options batch.Options, err error) {
	if format := q.own.Get(formatField); q.own.Has(formatField) && !slices.Contains(batch.Formats(), format) {
		return options, badChoice(formatField, format, batch.Formats())
	}
	options = batch.Options{Columns: map[string]string{}}
	for _, choice := range q.own[columnField] {
		i := strings.LastIndexByte(choice, '=')
		if i < 0 {
			return options, refusal(http.StatusBadRequest, columnField, "must be TITLE=KEY, such as Px=spot, not %s", quoted(choice))
		}
		options.Columns[choice[:i]] = strings.TrimSpace(choice[i+1:])
	}
	var entries []overlay.Entry
	for _, entry := range q.keys {
		switch text := strings.ToLower(entry.Text); sheet.Fold(entry.Name) {
		case "dateorder":
			options.Sheet.DateOrder = sheet.DateOrder(text)
		case "decimal":
			options.Sheet.Decimal = sheet.Decimal(text)
		default:
			entries = append(entries, entry)
		}
	}
	options.ReadDefaults = func(reading sheet.Options) (overlay.Layer, error) {
		layer, err := overlay.Flat{Options: reading}.Read(entries)
		return layer.Over(nil), err
	}
	// A bad parameter is refused once, rather than in every row.
	if options.Defaults, err = overlay.ReadFlat(q.keys, nil); err == nil {
		options.Defaults = options.Defaults.Over(nil)
		_, err = options.Defaults.Request()
	}
	return options, err
}

func (h *handler) sendBook(ctx context.Context, w http.ResponseWriter, book *batch.Book) error {
	spare, err := h.spareWork(ctx, book)
	if err != nil {
		return err
	}
	var reply bytes.Buffer
	write, err := batch.NewWriter(&reply, book.Layout)
	if err != nil {
		return err
	}
	price := func(ctx context.Context, request pricing.Request, options ...pricing.Option) (_ pricing.Result, err error) {
		defer recoverInto(&err)
		need, err := h.leastWork(request)
		if err != nil {
			return pricing.Result{}, err
		}
		return h.price(ctx, request, need+spare, options...)
	}
	failed, most := 0, h.MaxMemory/replyShare
	err = book.Price(ctx, batch.Run{Workers: h.Workers, Price: price}, func(row batch.Row) error {
		if row.Error != "" {
			failed++
		}
		if int64(reply.Len()) > most {
			return refusal(http.StatusUnprocessableEntity, requestField,
				"the priced book is larger than the limit of %d bytes; send fewer rows at once", most).withLimit(float64(most))
		}
		return write(row)
	})
	if err != nil {
		return err
	}
	w.Header().Set(failedRowsHeader, strconv.Itoa(failed))
	for _, note := range book.Notes[:min(len(book.Notes), mostNotes)] {
		// A note quotes the book, and a header must be one line of ASCII.
		w.Header().Add(noteHeader, fmt.Sprintf("%+.300q", note))
	}
	send(w, http.StatusOK, mediaTypeOf(book.Layout.Format), reply.Bytes())
	return nil
}

// errWeighed stands in for the result of a row that was only planned.
var errWeighed = errors.New("the row was only weighed")

// spareWork adds up what the rows must have, and returns each one's equal share of what that leaves of
// the cap. So a row's price does not depend on the order of the rows, or on which finished first.
func (h *handler) spareWork(ctx context.Context, book *batch.Book) (float64, error) {
	var mu sync.Mutex
	total, priced := rowWork*float64(book.Rows), 0
	check := func(batch.Row) error {
		mu.Lock()
		defer mu.Unlock()
		if total < h.MaxWork {
			return nil
		}
		return refusal(http.StatusUnprocessableEntity, requestField,
			"the book's %d rows need at least %.3g units of work, above the limit of %.3g; send fewer rows at once, or ask for less",
			book.Rows, total, h.MaxWork).withLimit(h.MaxWork)
	}
	weigh := func(_ context.Context, request pricing.Request, _ ...pricing.Option) (_ pricing.Result, err error) {
		defer recoverInto(&err)
		// The rows that are already under way need not be planned once the answer is known.
		if check(batch.Row{}) != nil {
			return pricing.Result{}, errWeighed
		}
		if need, err := h.leastWork(request); err == nil {
			mu.Lock()
			defer mu.Unlock()
			total, priced = total+need, priced+1
		}
		return pricing.Result{}, errWeighed
	}
	err := book.Price(ctx, batch.Run{Workers: h.Workers, Price: weigh}, check)
	return (h.MaxWork - total) / float64(max(priced, 1)), err
}

// leastWork is the work that a request declares, or else that of its smallest run.
func (h *handler) leastWork(request pricing.Request) (float64, error) {
	plan, err := pricing.NewPlan(request, h.options(h.MaxWork)...)
	if err != nil {
		return 0, err
	}
	work := plan.Work()
	return work.Setup + work.PerPrice*max(work.Least, work.Declared), nil
}

// recoverInto keeps a panic in a row's goroutine, which the handler cannot catch, from ending the server.
func recoverInto(err *error) {
	if cause := recover(); cause != nil {
		*err = logPanic("a row of a book", cause)
	}
}
