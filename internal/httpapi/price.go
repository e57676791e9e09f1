package httpapi

import (
	"context"
	"fmt"
	"net/http"

	"github.com/asianmc/asianmc/pricing"
)

func (h *handler) postPrice(w http.ResponseWriter, r *http.Request) error {
	if _, err := readQuery(r); err != nil {
		return err
	}
	body, err := readBody(r)
	if err != nil {
		return err
	}
	return h.inTurn(w, r, func(ctx context.Context) error {
		result, _, err := h.price(ctx, body)
		if err != nil {
			return err
		}
		return sendJSON(w, result)
	})
}

func (h *handler) getPrice(w http.ResponseWriter, r *http.Request) error {
	query, err := readQuery(r, requestField)
	if err != nil {
		return err
	}
	if !query.Has(requestField) {
		return refusal(http.StatusBadRequest, requestField, "is missing; give the request as ?request=<URL-encoded JSON>, or POST it")
	}
	text := query.Get(requestField)
	// The tag comes from what decides the result, so that checking it takes no run. It is weak
	// because seconds differs from one run to the next.
	etag := "W/" + etagOf(fmt.Appendln(nil, h.build, h.MaxWork, h.WorkPerSecond, text))
	if clientHolds(r, etag) {
		h.allowCaching(w, r, etag)
		w.WriteHeader(http.StatusNotModified)
		return nil
	}
	return h.inTurn(w, r, func(ctx context.Context) error {
		result, repeatable, err := h.price(ctx, []byte(text))
		if err != nil {
			return err
		}
		if repeatable {
			h.allowCaching(w, r, etag)
		}
		return sendJSON(w, result)
	})
}

// price also reports whether the same text would always give this result.
func (h *handler) price(ctx context.Context, text []byte) (pricing.Result, bool, error) {
	run, err := h.newRun(text)
	if err != nil {
		return pricing.Result{}, false, err
	}
	result, err := pricing.Price(ctx, run.request, h.options()...)
	run.explain(&result)
	return result, run.request.Stop.Seconds == 0 && result.StoppedBy != pricing.StoppedCancelled, err
}

func (h *handler) compare(w http.ResponseWriter, r *http.Request) error {
	query, err := readQuery(r, methodsField)
	if err != nil {
		return err
	}
	var methods []string // nil asks for all that fit
	methods = append(methods, listed(query[methodsField])...)
	body, err := readBody(r)
	if err != nil {
		return err
	}
	return h.inTurn(w, r, func(ctx context.Context) error {
		run, err := h.newRun(body)
		if err != nil {
			return err
		}
		comparison, err := pricing.Compare(ctx, run.request, methods, h.options()...)
		if err != nil {
			return err
		}
		for i := range comparison.Results {
			run.explain(&comparison.Results[i].Result)
		}
		return sendJSON(w, comparison)
	})
}
