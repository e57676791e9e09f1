package main

import (
	"math"
	"testing"
)

func mustStudy(t *testing.T, s subject, seeds int) score {
	t.Helper()
	got, err := s.study(seeds)
	if err != nil {
		t.Fatalf("%s: %v", s.name, err)
	}
	return got
}

func TestIntervalsHoldAcrossModels(t *testing.T) {
	const seeds = 150
	var all score
	for _, s := range everyModel() {
		got := mustStudy(t, s, seeds)
		// Euler's bias may be 0.3 standard errors.
		if bias := got.z / seeds; !(math.Abs(bias) < 0.3+3/math.Sqrt(seeds)) {
			t.Errorf("%s is off by %.2f standard errors on average", s.name, bias)
		}
		all.add(got)
	}
	if held := all.coverage(); held < 0.93 || held > 0.97 {
		t.Errorf("%.1f%% of %.0f intervals hold the price, want 93 to 97%%", 100*held, all.runs)
	}
}

func TestIntervalsHoldInTheCorners(t *testing.T) {
	for _, s := range []subject{{farOut, "auto", 0}, {heavyTail, "auto", 0.001}, {farOut, "rmlmc", 0}} {
		if got := mustStudy(t, s, 200); got.coverage() < 0.9 {
			t.Errorf("%+v: %.1f%% of the intervals hold the price, want 90%%", s, 100*got.coverage())
		}
	}
}

func everyModel() []subject {
	var subjects []subject
	for _, name := range []string{
		"paper-bs-price-m250", "paper-bs-strike-m250", "paper-merton-price-m250", "paper-sqrt-price-m250",
		"kou-atm-call-m250", "vg-10y-strike-call-m64", "nig-strike-call-m52", "basket-1", "cev-half", "heston-zeng-kwok-4",
	} {
		subjects = append(subjects, subject{name, "auto", 0})
	}
	return subjects
}
